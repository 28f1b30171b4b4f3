using Google.Protobuf;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Storage;

/// <summary>What a state machine makes of a message: events to store, and replies to send once every event so far is stored.</summary>
internal sealed class Decision
{
    public List<Event> Events { get; } = [];

    public List<Outgoing> Replies { get; } = [];

    /// <summary>All that was stored before these events must be removed, and the replies wait for that too.</summary>
    public bool Erases { get; set; }

    public void Send(Peer to, IMessage message) => Replies.Add(new(to, message));

    public void Refuse(Peer to, Refusal.Types.Cause cause, string message) => Send(to, new Refusal { Cause = cause, Message = message });
}

internal sealed record Outgoing(Peer To, IMessage Message);

/// <summary>Somebody to reply to: an actor, or whatever stands for one in a simulation.</summary>
internal sealed record Peer(object Handle)
{
    public static Peer EveryWorker { get; } = new(nameof(EveryWorker));

    public static Peer Catalog { get; } = new(nameof(Catalog));
}
