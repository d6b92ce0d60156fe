// An ASP.NET Core app for the tests to load in process, as a user's own tests would load theirs.
var app = WebApplication.CreateBuilder(args).Build();
var served = 0;
app.MapGet("/items/{id:int}", (int id) => new { id, number = Interlocked.Increment(ref served) });
app.MapGet("/served", () => served);
app.Run();
