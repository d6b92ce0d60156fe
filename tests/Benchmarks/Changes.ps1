# How well Find-PerfChange finds the changes that the authors of WenqinSHAO/rtt marked in real latency traces.
# The cross-validated rows score each trace with the settings that do best on all the other traces.
param([Parameter(Mandatory)] [string] $Data)

$ErrorActionPreference = 'Stop'
Import-Module (Join-Path $PSScriptRoot '../../PerfOps.psd1')

# The peer is a step function with a level alone for each segment, fitted under a capped squared error.
Add-Type @'
using System;
using System.Collections.Generic;
using System.Linq;

public static class CappedSquares
{
    public static List<int> Find(
        double[] values, double leastShare,
        double penaltyFactor, double mostCost, double leastNoise, double leastErrors)
    {
        var points = values.Select(value => Math.Log(value)).ToArray();
        var bounds = Fit(points, penaltyFactor * Math.Log(points.Length), mostCost, leastNoise);
        var segments = bounds.Zip(bounds.Skip(1), (from, to) => Describe(points[from..to])).ToList();

        double Strength(int step)
        {
            var before = segments[step];
            var after = segments[step + 1];
            var error = Math.Sqrt(before.LevelVariance + after.LevelVariance);
            var noise = Math.Max(Math.Min(before.Spread, after.Spread), leastErrors * error);
            return Math.Abs(after.Level - before.Level) / Math.Max(noise, Math.Log(1 + leastShare));
        }

        while (segments.Count > 1)
        {
            var weakest = Enumerable.Range(0, segments.Count - 1).MinBy(Strength);
            if (Strength(weakest) >= 1)
            {
                break;
            }

            bounds.RemoveAt(weakest + 1);
            segments.RemoveAt(weakest + 1);
            segments[weakest] = Describe(points[bounds[weakest]..bounds[weakest + 1]]);
        }

        return bounds.GetRange(1, bounds.Count - 2);
    }

    private static List<int> Fit(double[] points, double penalty, double mostCost, double leastNoise)
    {
        const double MedianJumpOfUnitNormal = 0.954;
        var jumps = points.Zip(points.Skip(1), (before, after) => Math.Abs(after - before)).ToArray();
        var usualNoise = Math.Max(leastNoise, Median(jumps) / MedianJumpOfUnitNormal);
        var spacing = usualNoise / 2;
        var levels = points.Select(point => Math.Round(point / spacing) * spacing).Distinct().ToArray();
        var costs = new double[levels.Length];
        var starts = new int[levels.Length];
        var lastStarts = new int[points.Length];
        var best = 0;
        for (var index = 0; index < points.Length; index++)
        {
            var nearby = jumps[Math.Max(0, index - 5)..Math.Min(jumps.Length, index + 5)];
            var noise = Math.Max(usualNoise, Median(nearby) / MedianJumpOfUnitNormal);
            var afterStep = costs[best] + penalty;
            best = 0;
            for (var level = 0; level < levels.Length; level++)
            {
                if (costs[level] > afterStep)
                {
                    costs[level] = afterStep;
                    starts[level] = index;
                }

                var distance = (points[index] - levels[level]) / noise;
                costs[level] += Math.Min(distance * distance, mostCost);
                best = costs[level] < costs[best] ? level : best;
            }

            lastStarts[index] = starts[best];
        }

        var bounds = new List<int> { points.Length };
        while (bounds[0] > 0)
        {
            bounds.Insert(0, lastStarts[bounds[0] - 1]);
        }

        return bounds;
    }

    private static (double Level, double Spread, double LevelVariance) Describe(double[] points)
    {
        const double MedianDeviationOfUnitNormal = 0.6745;
        var level = Median(points);
        var spread = Median(points.Select(point => Math.Abs(point - level))) / MedianDeviationOfUnitNormal;
        return (level, spread, spread * spread / points.Length);
    }

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
'@

function Import-Trace([string] $Path) {
    $rows = Import-Csv -LiteralPath $Path -Delimiter ';'
    $times = [double[]] $rows.rtt
    $labels = $rows.cp
    $all = 0..($rows.Count - 1)

    # A lost probe has no time, so Positions maps each value back to its row.
    $positions = [int[]] $all.Where({ $times[$_] -gt 0 })
    @{ Values = [double[]] $times[$positions]; Positions = $positions; Marked = $all.Where({ $labels[$_] -eq '1' }) }
}

# Returns a score for each trace. A change matches a mark within five points, and each mark matches only once.
function Measure-Detector([scriptblock] $Detector) {
    foreach ($trace in $traces) {
        $found = @(& $Detector $trace.Values)
        $unmatched = [Collections.Generic.List[int]] @($trace.Marked)
        foreach ($index in $found) {
            $position = $trace.Positions[$index]
            foreach ($mark in $unmatched) {
                if ($mark -ge $position - 5 -and $mark -le $position + 5) {
                    $null = $unmatched.Remove($mark)
                    break
                }
            }
        }
        @{ Marked = $trace.Marked.Count; Found = $found.Count; Matched = $trace.Marked.Count - $unmatched.Count }
    }
}

function Get-PooledF1([hashtable[]] $Scores) {
    $matched = 0
    $changes = 0
    foreach ($score in $Scores) {
        $matched += $score.Matched
        $changes += $score.Marked + $score.Found
    }
    $changes -gt 0 ? 2 * $matched / $changes : 1
}

# Leaves one trace out at a time. Each candidate is the scores of all traces under one choice of settings.
function Select-HeldOutScore([object[]] $Candidates) {
    $all = 0..($traces.Count - 1)
    foreach ($heldOut in $all) {
        $training = $all -ne $heldOut
        $best = $Candidates | Sort-Object { Get-PooledF1 $_.Scores[$training] } -Descending -Top 1
        $best.Scores[$heldOut]
    }
}

function Get-Summary([string] $Method, [hashtable[]] $Scores) {
    $marked, $found, $matched = ($Scores | Measure-Object Marked, Found, Matched -Sum).Sum
    [pscustomobject] @{
        Method    = $Method
        Marked    = [int] $marked
        Found     = [int] $found
        Precision = '{0:f3}' -f ($matched / $found)
        Recall    = '{0:f3}' -f ($matched / $marked)
        F1        = '{0:f3}' -f (Get-PooledF1 $Scores)
        MeanF1    = '{0:f3}' -f ($Scores.ForEach({ Get-PooledF1 $_ }) | Measure-Object -Average).Average
    }
}

$traces = @(Get-ChildItem -LiteralPath $Data -Filter *.csv | Sort-Object Name | ForEach-Object { Import-Trace $_ })
$leastShare = 0.005

# The settings are no parameters of the cmdlet, so the internal method is called.
$core = [PerfOps.Results.PerfResult].Assembly
$settingsType = $core.GetType('PerfOps.Statistics.ChangePointSettings', $true)
$findWith = $core.GetType('PerfOps.Statistics.ChangePointDetector', $true).GetMethod('FindWith')

$ownCandidates = foreach ($penaltyFactor in 0.2, 0.3, 0.4, 0.5, 0.65, 0.8) {
    foreach ($leastNoise in 0.001, 0.002, 0.004, 0.008) {
        foreach ($leastErrors in 2.0, 3.0, 4.0) {
            $settings = [Activator]::CreateInstance($settingsType, $penaltyFactor, $leastNoise, $leastErrors)
            $scores = Measure-Detector {
                $findWith.Invoke($null, @($settings, $args[0], $leastShare)) | ForEach-Object Index
            }
            @{ Scores = $scores }
        }
    }
}

$peerCandidates = foreach ($penaltyFactor in 2, 3, 5, 8, 12) {
    foreach ($mostCost in 2, 4, 9, 16) {
        foreach ($leastNoise in 0.001, 0.002, 0.004, 0.008) {
            foreach ($leastErrors in 2, 4) {
                $scores = Measure-Detector {
                    [CappedSquares]::Find($args[0], $leastShare, $penaltyFactor, $mostCost, $leastNoise, $leastErrors)
                }
                @{ Scores = $scores }
            }
        }
    }
}

$own = Select-HeldOutScore $ownCandidates
$peer = Select-HeldOutScore $peerCandidates

# One trace can mislead the peer's choice of settings, so its best score in hindsight is shown as a stricter bar.
$bestPeer = $peerCandidates | Sort-Object { Get-PooledF1 $_.Scores } -Descending -Top 1
@(
    Get-Summary 'Find-PerfChange, as shipped' (Measure-Detector { $args[0] | Find-PerfChange | ForEach-Object Index })
    Get-Summary 'Find-PerfChange, cross-validated' $own
    Get-Summary 'Peer, cross-validated' $peer
    Get-Summary 'Peer, tuned on all traces' $bestPeer.Scores
) | Format-Table | Out-String -Width 120

$gains = (0..($traces.Count - 1)).ForEach({ (Get-PooledF1 $own[$_]) - (Get-PooledF1 $peer[$_]) })
"Cross-validated F1 is above the peer's on $(($gains -gt 0).Count) traces and below it on $(($gains -lt 0).Count)."

# Resampling whole traces shows how much the gain depends on which traces are in the set.
$random = [Random]::new(1)
$resampledGains = 1..2000 | ForEach-Object {
    $sample = [int[]] $traces.ForEach({ $random.Next($traces.Count) })
    (Get-PooledF1 $own[$sample]) - (Get-PooledF1 $peer[$sample])
} | Sort-Object
'The 95% bootstrap interval of the gain in pooled F1 is {0:f3} to {1:f3}.' -f $resampledGains[49], $resampledGains[1950]
