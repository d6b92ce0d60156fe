# The PerfOps gate as steps of an Azure Pipelines job. docs/ci.md shows how a pipeline uses it.
parameters:
  # The plan file, or a URL to test.
  - name: plan
    type: string
    default: ''
  # A git ref to compare with, for a plan that has a Service. On a pull request with no baseline, the default is its base.
  - name: against
    type: string
    default: ''
  # Smoke, Load, Stress, Spike or Soak. Without one, the plan's own load runs. Against a stored baseline use Load, which takes
  # two to four minutes. Smoke shows only that the service works and is not grossly slower.
  - name: profile
    type: string
    default: ''
  # The baseline file to compare with, or to record.
  - name: baseline
    type: string
    default: ''
  # A folder in the repository's checkout that keeps every result, to compare each run with the last good ones. An artifact
  # holds it between runs, which needs Azure DevOps Services.
  - name: history
    type: string
    default: ''
  # Further rules, one on each line, such as "p95 < 500ms".
  - name: rules
    type: string
    default: ''
  # A tolerance file.
  - name: tolerance
    type: string
    default: ''
  # Auto, Check or Dump. Dump records the baseline.
  - name: mode
    type: string
    default: ''
  # The base URL of the service.
  - name: url
    type: string
    default: ''
  # A path that must answer before the load starts, such as /health.
  - name: waitFor
    type: string
    default: ''
  # With true, a warning fails the step too.
  - name: strict
    type: boolean
    default: false
  # The most runs that the gate may make to record a baseline or settle a comparison.
  - name: maxRepeat
    type: string
    default: ''
  # In place of a plan, the command line of an existing suite, such as one of k6.
  - name: command
    type: string
    default: ''
  # The result file that the command writes.
  - name: resultPath
    type: string
    default: ''
  # A Slack webhook, which is told of failures.
  - name: slack
    type: string
    default: ''
  # A Teams webhook, which is told of failures.
  - name: teams
    type: string
    default: ''
  # The name under which the pipeline lists the PerfOps repository among its resources.
  - name: repository
    type: string
    default: perfops
  - name: artifact
    type: string
    default: perfops

steps:
  # A second checkout moves the job's own sources, unless that one has a path. "path: s" keeps their usual place.
  - checkout: ${{ parameters.repository }}
    path: perfops
  - task: UseDotNet@2
    inputs:
      version: 10.0.x
      installationPath: $(Agent.ToolsDirectory)/perfops-dotnet
  - script: dotnet tool exec PowerShell@7.6.10 --yes -- ci/Initialize-AzureJob.ps1
    displayName: Build PerfOps
    workingDirectory: $(Agent.BuildDirectory)/perfops
  # Azure saves a cache only when its job succeeds, which would lose the failed nights. The first run finds no artifact.
  - ${{ if ne(parameters.history, '') }}:
      - task: DownloadPipelineArtifact@2
        displayName: Fetch the PerfOps history
        continueOnError: true
        inputs:
          buildType: specific
          project: $(System.TeamProjectId)
          definition: $(System.DefinitionId)
          buildVersionToDownload: latest
          tags: perfops-history
          allowPartiallySucceededBuilds: true
          allowFailedBuilds: true
          artifactName: ${{ parameters.artifact }}-history-$(System.JobName)
          targetPath: $(Build.Repository.LocalPath)/${{ parameters.history }}
  - script: $(perfopsStart) -NoProfile -File ci/Invoke-Gate.ps1
    name: perfops
    displayName: PerfOps gate
    workingDirectory: $(Agent.BuildDirectory)/perfops
    env:
      PERFOPS_INPUT_FOLDER: $(Build.Repository.LocalPath)
      PERFOPS_INPUT_OUTPUT: $(Agent.TempDirectory)/perfops-output
      PERFOPS_INPUT_PLAN: ${{ parameters.plan }}
      PERFOPS_INPUT_AGAINST: ${{ parameters.against }}
      PERFOPS_INPUT_PROFILE: ${{ parameters.profile }}
      PERFOPS_INPUT_BASELINE: ${{ parameters.baseline }}
      PERFOPS_INPUT_HISTORY: ${{ parameters.history }}
      PERFOPS_INPUT_RULES: ${{ parameters.rules }}
      PERFOPS_INPUT_TOLERANCE: ${{ parameters.tolerance }}
      PERFOPS_INPUT_MODE: ${{ parameters.mode }}
      PERFOPS_INPUT_URL: ${{ parameters.url }}
      PERFOPS_INPUT_WAIT_FOR: ${{ parameters.waitFor }}
      PERFOPS_INPUT_STRICT: ${{ parameters.strict }}
      PERFOPS_INPUT_MAX_REPEAT: ${{ parameters.maxRepeat }}
      PERFOPS_INPUT_COMMAND: ${{ parameters.command }}
      PERFOPS_INPUT_RESULT_PATH: ${{ parameters.resultPath }}
      PERFOPS_INPUT_SLACK: ${{ parameters.slack }}
      PERFOPS_INPUT_TEAMS: ${{ parameters.teams }}
      SYSTEM_ACCESSTOKEN: $(System.AccessToken)
  - ${{ if ne(parameters.history, '') }}:
      - task: PublishPipelineArtifact@1
        displayName: Keep the PerfOps history
        condition: succeededOrFailed()
        inputs:
          targetPath: $(Build.Repository.LocalPath)/${{ parameters.history }}
          artifact: ${{ parameters.artifact }}-history-$(System.JobName)
  - task: PublishTestResults@2
    condition: succeededOrFailed()
    inputs:
      testResultsFormat: JUnit
      testResultsFiles: junit.xml
      searchFolder: $(Agent.TempDirectory)/perfops-output
  # Azure DevOps Server has build artifacts, and no pipeline artifacts.
  - task: PublishBuildArtifacts@1
    condition: succeededOrFailed()
    inputs:
      pathToPublish: $(Agent.TempDirectory)/perfops-output
      artifactName: ${{ parameters.artifact }}-$(System.JobName)
