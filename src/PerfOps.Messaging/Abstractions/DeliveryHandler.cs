using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace PerfOps.Messaging.Abstractions;

/// <summary>Hands one consumer its messages one at a time, and acknowledges exactly those that it took.</summary>
/// <param name="take">False leaves that message, and all later ones, with the broker.</param>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class DeliveryHandler(Func<Message, ValueTask<bool>> take)
{
    private readonly SemaphoreSlim turn = new(1);
    private volatile bool isClosed;

    public bool IsClosed => isClosed;

    /// <summary>Whether the message in hand is the last that is wanted, for a client that fetches one by one.</summary>
    public bool IsSated { get; set; }

    public async ValueTask<bool> OfferAsync(Message message, Func<ValueTask>? acknowledge = null)
    {
        await turn.WaitAsync();
        try
        {
            if (isClosed || !await take(message))
            {
                isClosed = true;
                return false;
            }

            await BestEffort.Wait(acknowledge?.Invoke() ?? default);
            return true;
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>For a client that cannot wait while a message is taken. Complete it when its link ends.</summary>
    public ChannelWriter<(Message Message, Func<ValueTask>? Acknowledge)> OpenMailbox(int size)
    {
        var mailbox = Channel.CreateBounded<(Message, Func<ValueTask>?)>(
            new BoundedChannelOptions(size) { SingleReader = true }
        );
        _ = Task.Run(async () =>
        {
            await foreach (var (message, acknowledge) in mailbox.Reader.ReadAllAsync())
            {
                await OfferAsync(message, acknowledge);
            }
        });
        return mailbox.Writer;
    }

    /// <summary>Returns when no message is between being taken and being acknowledged.</summary>
    public async Task CloseAsync()
    {
        isClosed = true;
        await turn.WaitAsync();
        turn.Release();
    }
}
