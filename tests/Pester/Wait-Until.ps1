function Wait-Until([scriptblock] $Condition) {
    $deadline = [datetime]::UtcNow.AddMinutes(2)
    while (-not (& $Condition)) {
        if ([datetime]::UtcNow -gt $deadline) {
            throw "Gave up waiting for: $Condition"
        }
        Start-Sleep -Milliseconds 20
    }
}
