using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace SweepCluster.Cluster.Wire;

/// <summary>Writes everything that is sent or stored. Its id and manifests are part of the format, and never change.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7_301;

    private static readonly (string Manifest, Type Type)[] Formats =
    [
        ("sealed", typeof(StoredBatch)),
        ("summary", typeof(Summary)),
        ("submit", typeof(Submit)),
        ("get-summary", typeof(GetSummary)),
        ("steer", typeof(Steer)),
        ("delete-sweep", typeof(DeleteSweep)),
        ("get-job", typeof(GetJob)),
        ("get-tally", typeof(GetTally)),
        ("get-preview", typeof(GetPreview)),
        ("get-computed", typeof(GetComputed)),
        ("computed", typeof(Computed)),
        ("blob", typeof(Blob)),
        ("refusal", typeof(Refusal)),
        ("offer", typeof(Offer)),
        ("ready", typeof(Ready)),
        ("grant", typeof(Grant)),
        ("report", typeof(Report)),
        ("withdraw", typeof(Withdraw)),
        ("admit", typeof(Admit)),
        ("noted", typeof(Noted)),
        ("get-sweeps", typeof(GetSweeps)),
        ("sweeps", typeof(Sweeps)),
        ("get-node", typeof(GetNode)),
        ("node-facts", typeof(NodeFacts)),
        ("parcel", typeof(LargeMessage)),
        ("get-piece", typeof(GetPiece)),
    ];

    private static readonly Dictionary<Type, string> Manifests = Formats.ToDictionary(each => each.Type, each => each.Manifest);
    private static readonly Dictionary<string, Type> Types = Formats.ToDictionary(each => each.Manifest, each => each.Type);

    /// <summary>Binds each type by itself, since Akka's own binding for Protobuf would write the names of .NET types.</summary>
    public static SerializationSetup Setup { get; } =
        SerializationSetup.Create(system => [SerializerDetails.Create("sweep", new WireSerializer(system), [.. Manifests.Keys])]);

    public override int Identifier => Id;

    public static string ManifestOf(IMessage message) => Manifests[message.GetType()];

    public static IMessage Parse(byte[] bytes, string manifest)
    {
        var type = Types.GetValueOrDefault(manifest) ?? throw new SerializationException($"This build knows no '{manifest}' message.");
        var message = (IMessage)Activator.CreateInstance(type)!;
        message.MergeFrom(bytes);
        return message;
    }

    public override string Manifest(object o) => ManifestOf((IMessage)o);

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) => Parse(bytes, manifest);
}
