# The tests' nginx, with what Pester would otherwise provide for it.
. (Join-Path $PSScriptRoot '../Pester/Nginx.ps1')
. (Join-Path $PSScriptRoot '../Pester/Wait-Until.ps1')

# The body gets the server, and may keep files in $TestDrive.
function Use-Nginx([scriptblock] $Body, [switch] $Tls) {
    $TestDrive = [IO.Directory]::CreateTempSubdirectory('perfops-').FullName
    $server = Start-Nginx -Quiet -Tls:$Tls
    try {
        & $Body $server
    }
    finally {
        $null = Stop-Nginx $server
        Remove-Item $TestDrive -Recurse -Force
    }
}
