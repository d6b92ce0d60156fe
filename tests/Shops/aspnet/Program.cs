// A shop over PostgreSQL with no telemetry. The file "fault" in the current folder names the regression that it has.
using Npgsql;
using Shop;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);
var app = builder.Build();
await using var database = NpgsqlDataSource.Create(Environment.GetEnvironmentVariable("SHOP_DB"));
var store = new Store(database, File.ReadAllText("fault").Trim());

app.MapGet("/health", () => "ok");
app.MapGet("/stock/{product}", (int product) => product % 7);
app.MapGet("/orders/{customer}", (int customer, HttpRequest request) =>
    store.OrdersAsync(customer, request.Host.Value)
);
app.MapGet("/customers/{id}", store.CustomerAsync);
app.MapGet("/products", store.Products);
app.MapGet("/totals", store.TotalsAsync);
await app.RunAsync();
