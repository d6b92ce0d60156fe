using PerfOps.Diagnosis.Profiles;

namespace PerfOps.Formats.Results.Profiles;

/// <summary>
/// A profiler's file, as one sample of all the time in it, so that two profiles of the same work compare.
/// </summary>
internal static class ProfileFormat
{
    private const string SeriesName = "profile";

    /// <returns>False when the file is no profile. Nothing was read into the result then.</returns>
    public static bool TryRead(string path, ResultDraft result)
    {
        if (ProfileFile.TryRead(path, result.Warn) is not { } samples)
        {
            return false;
        }

        if (samples.Sum(sample => sample.Ms) is > 0 and var total)
        {
            var tally = ProfileTally.OfWhole(samples, requests: 1);
            result.Series(SeriesName).Sample(total, SampleUnit.Milliseconds, new Location(Path.GetFileName(path)));
            result.Run().Work = [new SeriesWork(SeriesName, tally.Operations()) { Stacks = tally.Stacks() }];
        }

        return true;
    }
}
