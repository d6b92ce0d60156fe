using System.Diagnostics;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace TestBrokers;

/// <summary>The peer of the benchmark: RabbitMQ.Client with PerfOps' defaults, and nothing measured but a count.</summary>
internal static class BareLoop
{
    /// <returns>Messages consumed a second, after a warm-up of two seconds.</returns>
    public static async Task<long> RunAsync(string url, TimeSpan duration)
    {
        var factory = new ConnectionFactory { Uri = new Uri(url) };
        await using var sending = await factory.CreateConnectionAsync();
        await using var receiving = await factory.CreateConnectionAsync();
        var output = await sending.CreateChannelAsync(new CreateChannelOptions(true, false));
        var input = await receiving.CreateChannelAsync();
        var queue = (
            await input.QueueDeclareAsync("bare", durable: true, exclusive: false, autoDelete: false)
        ).QueueName;
        using var window = new SemaphoreSlim(1000);
        var (consumed, confirmed, body) = (0L, 0UL, new byte[100]);
        output.BasicAcksAsync += (_, ack) =>
        {
            window.Release((int)(ack.DeliveryTag - confirmed));
            confirmed = ack.DeliveryTag;
            return Task.CompletedTask;
        };
        var consumer = new AsyncEventingBasicConsumer(input);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            await input.BasicAckAsync(delivery.DeliveryTag, multiple: false);
            Interlocked.Increment(ref consumed);
        };
        await input.BasicQosAsync(0, 100, global: false);
        await input.BasicConsumeAsync(queue, autoAck: false, consumer);

        async Task<long> Measure(TimeSpan length)
        {
            var (clock, before, sent) = (Stopwatch.StartNew(), consumed, 0L);
            for (; clock.Elapsed < length; sent++)
            {
                await window.WaitAsync();
                await output.BasicPublishAsync("", queue, body);
            }

            while (Interlocked.Read(ref consumed) - before < sent && clock.Elapsed < 10 * length)
            {
                await Task.Delay(1);
            }

            return (long)((consumed - before) / clock.Elapsed.TotalSeconds);
        }

        await Measure(TimeSpan.FromSeconds(2));
        var rate = await Measure(duration);
        await input.QueueDeleteAsync(queue);
        return rate;
    }
}
