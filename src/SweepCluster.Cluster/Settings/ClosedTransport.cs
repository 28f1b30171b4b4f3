using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace SweepCluster.Cluster.Settings;

/// <summary>Gives a node that will always be alone an address, and opens no socket. Akka makes it from its name in the settings.</summary>
internal sealed class ClosedTransport : Transport
{
    public ClosedTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = "tcp";
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var address = new Address(SchemeIdentifier, System.Name, Config.GetString("hostname"), port: 0);
        return Task.FromResult((address, new TaskCompletionSource<IAssociationEventListener>()));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This node talks to no other."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
