using Akka.Actor;
using Google.Protobuf;

namespace SweepCluster.Cluster.Wire;

/// <summary>
/// Carries messages of any size. Akka drops one that exceeds a frame, and a long frame would hold up the heartbeats behind it,
/// so a large message stays with a holder and a <see cref="Parcel"/> goes in its place.
/// </summary>
internal sealed class Post(ExtendedActorSystem system)
{
    /// <summary>Leaves room for addresses in a frame of 128,000 bytes.</summary>
    public const int PieceBytes = 100_000;

    private const int PiecesInFlight = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public void Send(IActorRef to, IMessage message, IActorRef from) =>
        to.Tell(to is IActorRefScope { IsLocal: true } ? message : Pack(message), from);

    /// <summary>The message itself if it fits a frame, or else a parcel that can be fetched once.</summary>
    public IMessage Pack(IMessage message)
    {
        if (message.CalculateSize() <= PieceBytes)
        {
            return message;
        }

        var bytes = message.ToByteArray();
        var holder = system.ActorOf(Props.Create<Holder>(bytes));
        return new Parcel
        {
            Holder = holder.Path.ToSerializationFormatWithAddress(system.Provider.DefaultAddress),
            Manifest = WireSerializer.ManifestOf(message),
            Size = bytes.Length,
        };
    }

    /// <exception cref="AskTimeoutException">No answer came, or only part of one.</exception>
    public async Task<IMessage> AskAsync(ICanTell to, object request, TimeSpan timeout, CancellationToken cancellation)
    {
        var answer = await to.Ask<IMessage>(request, timeout, cancellation);
        return answer is Parcel parcel ? await FetchAsync(parcel, cancellation) : answer;
    }

    /// <summary>Gives an actor the message that a parcel stands for. One that cannot be fetched is lost, as any may be.</summary>
    public void Deliver(Parcel parcel, IActorRef to, IActorRef from) => _ = FetchAsync(parcel, CancellationToken.None).ContinueWith(
        fetch => to.Tell(fetch.Result, from), CancellationToken.None, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);

    private async Task<IMessage> FetchAsync(Parcel parcel, CancellationToken cancellation)
    {
        var (holder, bytes) = (system.Provider.ResolveActorRef(parcel.Holder), new byte[parcel.Size]);
        var options = new ParallelOptions { MaxDegreeOfParallelism = PiecesInFlight, CancellationToken = cancellation };
        await Parallel.ForAsync(0, ((parcel.Size - 1) / PieceBytes) + 1, options, async (index, token) =>
        {
            var request = new GetPiece { Offset = index * PieceBytes, Length = Math.Min(PieceBytes, parcel.Size - (index * PieceBytes)) };
            (await holder.Ask<Blob>(request, Patience, token)).Content.CopyTo(bytes, request.Offset);
        });
        return WireSerializer.Parse(bytes, parcel.Manifest);
    }

    private sealed class Holder(byte[] bytes) : UntypedActor
    {
        private long _served;

        protected override void PreStart() => SetReceiveTimeout(Patience);

        protected override void OnReceive(object message)
        {
            if (message is GetPiece piece)
            {
                Sender.Tell(new Blob { Content = UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(piece.Offset, piece.Length)) });
                _served += piece.Length;
            }

            if (message is ReceiveTimeout || _served >= bytes.Length)
            {
                Context.Stop(Self);
            }
        }
    }
}
