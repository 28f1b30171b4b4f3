using Akka.Actor;
using Google.Protobuf;

namespace SweepCluster.Cluster.Wire;

/// <summary>
/// Carries messages of any size. Akka drops one that exceeds a frame, and a long frame would hold up the heartbeats behind it,
/// so a large message stays with its sender, and a <see cref="LargeMessage"/> tells the receiver where to fetch it in pieces.
/// </summary>
internal sealed class Messenger(ExtendedActorSystem system)
{
    /// <summary>Leaves room for addresses in a frame of 128,000 bytes.</summary>
    public const int PieceBytes = 100_000;

    private const int PiecesInFlight = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public void Send(IActorRef to, IMessage message, IActorRef from) =>
        to.Tell(to is IActorRefScope { IsLocal: true } ? message : Pack(message), from);

    /// <summary>The message itself if it fits a frame, or else a reference through which it can be fetched once.</summary>
    public IMessage Pack(IMessage message)
    {
        if (message.CalculateSize() <= PieceBytes)
        {
            return message;
        }

        var bytes = message.ToByteArray();
        var source = system.ActorOf(Props.Create<PieceServer>(bytes));
        return new LargeMessage
        {
            Source = source.Path.ToSerializationFormatWithAddress(system.Provider.DefaultAddress),
            Manifest = WireSerializer.ManifestOf(message),
            Size = bytes.Length,
        };
    }

    /// <exception cref="AskTimeoutException">No answer came, or only part of one.</exception>
    public async Task<IMessage> AskAsync(ICanTell to, object request, TimeSpan timeout, CancellationToken cancellation)
    {
        var answer = await to.Ask<IMessage>(request, timeout, cancellation);
        return answer is LargeMessage large ? await FetchAsync(large, cancellation) : answer;
    }

    /// <summary>Fetches a large message and gives it to an actor. One that cannot be fetched is lost, as any message may be.</summary>
    public void Deliver(LargeMessage large, IActorRef to, IActorRef from) =>
        _ = FetchAsync(large, CancellationToken.None).ContinueWith(
            fetch => to.Tell(fetch.Result, from),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnRanToCompletion,
            TaskScheduler.Default);

    private async Task<IMessage> FetchAsync(LargeMessage large, CancellationToken cancellation)
    {
        var source = system.Provider.ResolveActorRef(large.Source);
        var bytes = new byte[large.Size];
        var options = new ParallelOptions { MaxDegreeOfParallelism = PiecesInFlight, CancellationToken = cancellation };
        await Parallel.ForAsync(0, ((large.Size - 1) / PieceBytes) + 1, options, async (index, token) =>
        {
            var request = new GetPiece { Offset = index * PieceBytes, Length = Math.Min(PieceBytes, large.Size - (index * PieceBytes)) };
            (await source.Ask<Blob>(request, Patience, token)).Content.CopyTo(bytes, request.Offset);
        });
        return WireSerializer.Parse(bytes, large.Manifest);
    }

    /// <summary>Serves the bytes of one message, and stops when all have been fetched or nobody asks.</summary>
    private sealed class PieceServer(byte[] bytes) : UntypedActor
    {
        private long served;

        protected override void PreStart() => SetReceiveTimeout(Patience);

        protected override void OnReceive(object message)
        {
            if (message is GetPiece piece)
            {
                Sender.Tell(new Blob { Content = UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(piece.Offset, piece.Length)) });
                served += piece.Length;
            }

            if (message is ReceiveTimeout || served >= bytes.Length)
            {
                Context.Stop(Self);
            }
        }
    }
}
