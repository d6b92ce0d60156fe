# A real nginx on a free loopback port, as one process, with a log of every request.
$nginxPath = (Get-Command nginx, /usr/sbin/nginx -CommandType Application -ErrorAction Ignore | Select-Object -First 1).Source
$skipNginx = $IsWindows -or (-not $nginxPath -and -not $env:PERFOPS_REQUIRE_SERVERS)

# The lines that make nginx also listen for HTTP/1.1 and HTTP/2 over TLS, with a certificate that it signs itself.
function Get-NginxTls([string] $Folder, [int] $Port) {
    $key = [Security.Cryptography.ECDsa]::Create([Security.Cryptography.ECCurve+NamedCurves]::nistP256)
    $request = [Security.Cryptography.X509Certificates.CertificateRequest]::new('CN=localhost', $key, 'SHA256')
    $certificate = $request.CreateSelfSigned([datetime]::Now.AddDays(-1), [datetime]::Now.AddDays(1))
    Set-Content "$Folder/tls.pem" $certificate.ExportCertificatePem(), $key.ExportPkcs8PrivateKeyPem()
    "listen 127.0.0.1:$Port ssl http2 backlog=4096; ssl_certificate $Folder/tls.pem; ssl_certificate_key $Folder/tls.pem;"
}

function Start-Nginx([switch] $Quiet, [switch] $Tls) {
    $folder = (New-Item (Join-Path $TestDrive "nginx-$(New-Guid)") -ItemType Directory).FullName
    $probe = Start-PerfDemoServer
    $tlsProbe = Start-PerfDemoServer
    $probe.Stop()
    $tlsProbe.Stop()
    $temporary = 'client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi' | ForEach-Object { "${_}_temp_path $folder;" }
    Set-Content "$folder/nginx.conf" @"
daemon off; master_process off; pid $folder/pid;
events { worker_connections 15000; }
http {
    $temporary
    access_log $folder/access.log$($Quiet ? ' combined if=0' : '');
    keepalive_requests 1000000000;
    server {
        listen 127.0.0.1:$($probe.Port);
        $(if ($Tls) { Get-NginxTls $folder $tlsProbe.Port })
        location /login { default_type application/json; return 200 '{"token":"0123456789abcdef0123456789abcdef"}'; }
        location /products { default_type application/json; return 200 '[$((1..20).ForEach({ "{`"id`":$_}" }) -join ',')]'; }
        location /slow { limit_rate 50; return 200 'Hello, world!'; }
        location / { return 200 'Hello, world!'; }
        location /chunked { ssi on; ssi_types *; return 200 'Hello, world!'; }
        location /closing { keepalive_timeout 0; return 200 'Hello, world!'; }
        location /moved { return 302 /; }
        location /empty { return 204; }
        location /busy { return 503; }
        location /status { stub_status; }
    }
}
"@
    $process = Start-Process $nginxPath '-p', $folder, '-c', 'nginx.conf', '-e', 'error.log' -PassThru
    Wait-Until { Test-Path "$folder/pid" }
    @{ Process = $process; Uri = $probe.Uri; TlsUri = "https://127.0.0.1:$($tlsProbe.Port)"; Log = "$folder/access.log" }
}

# Returns how many requests it served.
function Stop-Nginx($Nginx) {
    if (-not $Nginx.Process.HasExited) {
        sh -c "kill -CONT $($Nginx.Process.Id); kill -TERM $($Nginx.Process.Id)"
        $Nginx.Process.WaitForExit()
    }
    [IO.File]::ReadAllLines($Nginx.Log).Count
}
