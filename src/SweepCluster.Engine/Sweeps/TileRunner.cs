using Google.Protobuf;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Sweeps;

internal sealed class TileRunner(Agenda agenda, SimdWidth width) : ITileRunner
{
    private readonly Workbench bench = new(width);
    private (int Phase, int Region)? place;
    private IWork? work;

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop)
    {
        var (procedure, setup, tiles) = agenda.Locate(range);
        var known = Gathered.Parser.Read(brief);
        if (place != (range.Phase, setup.Index))
        {
            work = procedure.Open(setup, known, bench);
        }

        // Work that throws may be left half done, so it is kept only if it gets to the end.
        place = null;
        work?.Begin(known);
        var done = 0;
        do
        {
            work?.Run(tiles.First + done);
        }
        while (++done < tiles.Count && !stop());

        var partial = new PartialMessage
        {
            Phase = range.Phase,
            First = range.First,
            End = range.First + done,
            Gathered = work?.Collect() ?? new(),
        };
        place = (range.Phase, setup.Index);
        return new(range with { End = partial.End }, partial.ToByteArray(), partial.Gathered.Points);
    }
}
