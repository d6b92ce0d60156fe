// An ASP.NET Core app for the tests to load in process, as a user's own tests would load theirs.
using System.Security.Cryptography;

var app = WebApplication.CreateBuilder(args).Build();
if (app.Configuration.GetValue("burstSeconds", 0) is > 0 and var seconds)
{
    SampleApp.Bursts.Run(TimeSpan.FromSeconds(seconds));
    return;
}

var served = 0;
app.MapGet("/items/{id:int}", (int id) => new { id, number = Interlocked.Increment(ref served) });
app.MapGet("/served", () => served);

// Work for the processor, for benchmarks that need a target which a busy machine slows down.
var hashes = app.Configuration.GetValue("hashes", 0);
app.MapGet("/work", () => Rfc2898DeriveBytes.Pbkdf2("a"u8, "b"u8, hashes, HashAlgorithmName.SHA256, 32)[0]);
app.Run();
