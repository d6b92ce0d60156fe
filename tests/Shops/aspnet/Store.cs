using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Shop;

internal sealed partial class Store(NpgsqlDataSource database, string fault)
{
    private const string NamePattern = @"^(?<kind>[A-Z][a-z]+) (?<number>\d{1,4})(-(small|large|medium))?$";

    private static readonly HttpClient Client = new();
    private static readonly string[] Names = [.. Enumerable.Range(1, 50).Select(number => $"Product {number}")];

    private readonly Lock priceList = new();
    private readonly DbContextOptions options = new DbContextOptionsBuilder().UseNpgsql(database).Options;

    public async Task<object> OrdersAsync(int customer, string host)
    {
        var orders = await RowsAsync("select id, total from orders where customer = $1", customer);
        int[] ids = [.. orders.Select(order => (int)order[0])];
        var lines = new List<object[]>();
        foreach (var some in ids.Chunk(fault == "n-plus-one" ? 1 : ids.Length))
        {
            lines.AddRange(
                await RowsAsync("select order_id, product, quantity from lines where order_id = any($1)", some)
            );
        }

        if (fault == "added-call")
        {
            await Client.GetStringAsync($"http://{host}/stock/{1000 + customer}?key=canary");
        }

        if (fault == "blocking-wait")
        {
            AwaitAudit();
        }

        return new { orders, lines };
    }

    public async Task<object> CustomerAsync(int id)
    {
        // A function of a column cannot use the index on it.
        var column = fault == "lost-index" ? "lower(email)" : "email";
        var rows = await RowsAsync($"select id, name from customers where {column} = 'user{id}@example.com'");
        if (fault == "added-query")
        {
            await RowsAsync("select count(*) from lines where quantity > 2");
        }

        return fault == "hashing" ? Fingerprint(rows) : rows;
    }

    public object Products()
    {
        var pattern = fault == "regex" ? Matcher() : Name();
        var names = Names.Where(name => pattern.IsMatch(name)).ToList();
        _ = fault switch
        {
            "hot-loop" => Rank(),
            "allocation" => Export(),
            "serialising" => Copy(),
            _ => 0,
        };
        Price(isGuarded: fault == "lock");
        return names;
    }

    public async Task<object> TotalsAsync()
    {
        await using var context = new DbContext(options);
        return await context
            .Database.SqlQuery<int>($"select total as \"Value\" from orders where customer = {7}")
            .ToListAsync();
    }

    private static Regex Matcher() => new(NamePattern, RegexOptions.Compiled);

    private static int Rank()
    {
        var score = 1L;
        for (var step = 0; step < 400_000; step++)
        {
            score = ((score * 31) + step) % 1_000_003;
        }

        return (int)score;
    }

    private static int Export()
    {
        var buffer = new byte[8 * 1024 * 1024];
        buffer[Random.Shared.Next(buffer.Length)] = 1;
        return buffer[0];
    }

    private static int Copy() =>
        Enumerable.Range(0, 100).Sum(_ => JsonSerializer.Deserialize<string[]>(JsonSerializer.Serialize(Names)).Length);

    private static void AwaitAudit() => Task.Delay(2).Wait();

    private static List<object[]> Fingerprint(List<object[]> rows)
    {
        Rfc2898DeriveBytes.Pbkdf2("password", "salt"u8, 2000, HashAlgorithmName.SHA256, 32);
        return rows;
    }

    [GeneratedRegex(NamePattern)]
    private static partial Regex Name();

    // Either way a price takes a millisecond. Under the lock, only one request at a time can wait for it.
    private void Price(bool isGuarded)
    {
        lock (isGuarded ? priceList : new Lock())
        {
            Thread.Sleep(1);
        }
    }

    private async Task<List<object[]>> RowsAsync(string sql, object value = null)
    {
        await using var command = database.CreateCommand(sql);
        if (value is not null)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        await using var reader = await command.ExecuteReaderAsync();
        var rows = new List<object[]>();
        while (await reader.ReadAsync())
        {
            rows.Add(new object[reader.FieldCount]);
            reader.GetValues(rows[^1]);
        }

        return rows;
    }
}
