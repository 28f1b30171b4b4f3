using Google.Protobuf;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>Makes the first tally of a sweep from what another sweep has stored.</summary>
internal static class KeptTally
{
    /// <summary>The names of the sweep's phases that the build which saved a tally computed as this one does.</summary>
    /// <exception cref="InvalidDataException">The bytes are no tally.</exception>
    public static IEnumerable<string> PhasesThatStand(Sweep sweep, ReadOnlyMemory<byte> saved) =>
        sweep.PhasesBefore(sweep.CorrectionSince(TallyMessage.Parser.Read(saved).Format)).Select(phase => phase.Name);

    /// <param name="saved">The other sweep's tally.</param>
    /// <param name="phases">The names of the phases to keep, whose keys are the same in both sweeps.</param>
    /// <param name="tiles">How many of the new sweep's tiles that makes.</param>
    /// <exception cref="InvalidDataException">The bytes are no tally, or hold something that no known phase writes.</exception>
    public static ITally Make(Sweep sweep, ReadOnlyMemory<byte> saved, IReadOnlyCollection<string> phases, long tiles)
    {
        PhaseKind[] kinds = [.. sweep.Modules.SelectMany(module => module.PhaseKinds)];
        var known = kinds.SelectMany(kind => kind.Fields).ToHashSet();
        var kept = kinds.Where(kind => phases.Contains(kind.Name)).SelectMany(kind => kind.Fields).ToHashSet();
        var message = TallyMessage.Parser.Read(sweep.Begin().Save());
        message.OpenTiles -= tiles;
        message.Regions.Clear();
        message.Regions.Add(TallyMessage.Parser.Read(saved).Regions.Select(region => Filter(region.ToByteArray(), kept, known)));
        return sweep.Restore(message.ToByteArray());
    }

    private static ByteString Filter(byte[] region, HashSet<int> kept, HashSet<int> known)
    {
        using var input = new CodedInputStream(region);
        using var output = new MemoryStream();
        try
        {
            while (!input.IsAtEnd)
            {
                var start = (int)input.Position;
                var field = WireFormat.GetTagFieldNumber(input.ReadTag());
                Messages.Expect(known.Contains(field), $"No phase of this build writes field {field}.");
                input.SkipLastField();
                if (kept.Contains(field))
                {
                    output.Write(region, start, (int)input.Position - start);
                }
            }
        }
        catch (InvalidProtocolBufferException fault)
        {
            throw new InvalidDataException("The bytes are damaged.", fault);
        }

        return UnsafeByteOperations.UnsafeWrap(output.ToArray());
    }
}
