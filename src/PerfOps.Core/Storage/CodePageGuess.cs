using System.Text;

namespace PerfOps.Storage;

/// <summary>The legacy code page in which some bytes make the likeliest text.</summary>
/// <param name="Name">As a user would state it.</param>
/// <param name="IsCertain">False when another code page makes a text that is about as likely.</param>
internal sealed record CodePageGuess(Encoding Encoding, string Name, bool IsCertain);
