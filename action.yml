name: PerfOps gate
description: Load-tests a service, holds the result against limits and the base branch or a baseline, and reports on the pull request.
inputs:
  plan:
    description: The plan file, or a URL to test.
  against:
    description: >-
      A git ref to compare with, for a plan that has a Service. On a pull request with no baseline, the default is its base.
  profile:
    description: >-
      Smoke, Load, Stress, Spike or Soak. Without one, the plan's own load runs. Against a stored baseline use Load, which takes
      two to four minutes. Smoke shows only that the service works and is not grossly slower.
  baseline:
    description: The baseline file to compare with, or to record.
  history:
    description: >-
      A folder that keeps every result, to compare each run with the last good ones. The repository's cache holds it between jobs.
  rules:
    description: Further rules, one on each line, such as "p95 < 500ms".
  tolerance:
    description: A tolerance file.
  mode:
    description: Auto, Check or Dump. Dump records the baseline.
  url:
    description: The base URL of the service.
  wait-for:
    description: A path that must answer before the load starts, such as /health.
  strict:
    description: With true, a warning fails the step too.
  max-repeat:
    description: The most runs that the gate may make to record a baseline or settle a comparison.
  command:
    description: In place of a plan, the command line of an existing suite, such as one of k6.
  result-path:
    description: The result file that the command writes.
  slack:
    description: A Slack webhook, which is told of failures.
  teams:
    description: A Teams webhook, which is told of failures.
  artifact:
    description: The name of the artifact. Each job of a matrix adds its number to it.
    default: perfops
  token:
    description: The token for the comment on the pull request.
    default: ${{ github.token }}
outputs:
  verdict:
    description: Pass, Warn or Fail.
    value: ${{ steps.gate.outputs.verdict }}
  status:
    description: Completed or Aborted.
    value: ${{ steps.gate.outputs.status }}
  count:
    description: The number of requests.
    value: ${{ steps.gate.outputs.count }}
  summary:
    description: The verdict's chief reason.
    value: ${{ steps.gate.outputs.summary }}
  error_percent:
    description: The share of requests that failed.
    value: ${{ steps.gate.outputs.error_percent }}
  rps:
    description: Successful requests a second.
    value: ${{ steps.gate.outputs.rps }}
  p50_ms:
    description: The median latency.
    value: ${{ steps.gate.outputs.p50_ms }}
  p95_ms:
    description: The 95th percentile of latency.
    value: ${{ steps.gate.outputs.p95_ms }}
  p99_ms:
    description: The 99th percentile of latency.
    value: ${{ steps.gate.outputs.p99_ms }}
runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v4
      with:
        dotnet-version: 10.0.x
      env:
        # Only root may write to the default folder, and a self-hosted runner is seldom root.
        DOTNET_INSTALL_DIR: >-
          ${{ env.DOTNET_INSTALL_DIR || (runner.environment == 'self-hosted' && format('{0}/dotnet', runner.tool_cache)) || '' }}
    # The steps start in the action's folder, so that a global.json in the caller's cannot choose an older SDK.
    # hashFiles reads only the caller's workspace, and the cache takes no path with a dot in it, as a local action's has.
    - id: source
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        files() { find src .build docs/cmdlets PerfOps.psd1 -type f -not -path '*/obj/*' -not -path '*/bin/*' | LC_ALL=C sort; }
        echo "key=perfops-$RUNNER_OS-$RUNNER_ARCH-$(files | xargs cat | git hash-object --stdin)" >> "$GITHUB_OUTPUT"
        echo "bin=$(pwd -W 2>/dev/null || pwd)/module/bin" >> "$GITHUB_OUTPUT"
    - id: cache
      uses: actions/cache/restore@v4
      with:
        key: ${{ steps.source.outputs.key }}
        path: ${{ steps.source.outputs.bin }}
    - if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: dotnet tool exec PowerShell@7.6.10 --yes -- build.ps1 Build
    # The build is saved before the gate, since a job that fails saves no cache at its end.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        key: ${{ steps.source.outputs.key }}
        path: ${{ steps.source.outputs.bin }}
    # A cache cannot be replaced, so each run saves one of its own, and takes the newest of the same job.
    - id: history
      if: inputs.history != ''
      uses: actions/cache/restore@v4
      with:
        key: perfops-history-${{ github.job }}-${{ inputs.artifact }}-${{ strategy.job-index }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: perfops-history-${{ github.job }}-${{ inputs.artifact }}-${{ strategy.job-index }}-
        path: ${{ inputs.history }}
    - id: gate
      shell: bash
      working-directory: ${{ github.action_path }}
      # The tool starts PowerShell as a child and passes no signal on, so a cancelled job would lose its result.
      run: |
        pshome=$(dotnet tool exec PowerShell@7.6.10 --yes -- -NoProfile -Command '$PSHOME' | tail -n 1 | tr -d '\r')
        exec dotnet "$pshome/pwsh.dll" -NoProfile -File ci/Invoke-Gate.ps1
      env:
        # Git Bash on Windows would turn a value such as /health into C:/Program Files/Git/health.
        MSYS2_ENV_CONV_EXCL: PERFOPS_
        PERFOPS_INPUT_FOLDER: ${{ github.workspace }}
        PERFOPS_INPUT_OUTPUT: ${{ runner.temp }}/${{ inputs.artifact }}
        PERFOPS_INPUT_PLAN: ${{ inputs.plan }}
        PERFOPS_INPUT_AGAINST: ${{ inputs.against }}
        PERFOPS_INPUT_PROFILE: ${{ inputs.profile }}
        PERFOPS_INPUT_BASELINE: ${{ inputs.baseline }}
        PERFOPS_INPUT_HISTORY: ${{ inputs.history }}
        PERFOPS_INPUT_RULES: ${{ inputs.rules }}
        PERFOPS_INPUT_TOLERANCE: ${{ inputs.tolerance }}
        PERFOPS_INPUT_MODE: ${{ inputs.mode }}
        PERFOPS_INPUT_URL: ${{ inputs.url }}
        PERFOPS_INPUT_WAIT_FOR: ${{ inputs.wait-for }}
        PERFOPS_INPUT_STRICT: ${{ inputs.strict }}
        PERFOPS_INPUT_MAX_REPEAT: ${{ inputs.max-repeat }}
        PERFOPS_INPUT_COMMAND: ${{ inputs.command }}
        PERFOPS_INPUT_RESULT_PATH: ${{ inputs.result-path }}
        PERFOPS_INPUT_SLACK: ${{ inputs.slack }}
        PERFOPS_INPUT_TEAMS: ${{ inputs.teams }}
        PERFOPS_MATRIX: ${{ inputs.artifact }} ${{ toJSON(matrix) }}
        GITHUB_TOKEN: ${{ inputs.token }}
    - if: always() && steps.history.outputs.cache-primary-key != ''
      uses: actions/cache/save@v4
      with:
        key: ${{ steps.history.outputs.cache-primary-key }}
        path: ${{ inputs.history }}
    - uses: actions/upload-artifact@v4
      if: always()
      with:
        name: ${{ inputs.artifact }}${{ strategy.job-total > 1 && format('-{0}', strategy.job-index) || '' }}
        path: ${{ runner.temp }}/${{ inputs.artifact }}
        overwrite: true
