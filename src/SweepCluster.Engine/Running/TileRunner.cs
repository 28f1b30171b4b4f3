using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

internal sealed class TileRunner(Agenda agenda, SimdWidth width) : ITileRunner
{
    private readonly SimulatorPool pool = new(width);

    // The phase and region that the work belongs to.
    private (int Phase, int Region)? place;
    private IWork? work;

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop)
    {
        var pieces = agenda.Locate(range);
        var briefs = BriefMessage.Parser.Read(brief).Regions;
        Messages.Expect(briefs.Count >= pieces.Count, "The brief is not that of these tiles.");

        var partial = new PartialMessage { Phase = range.Phase, First = range.First, End = range.First };
        var points = 0L;
        var isStopped = false;
        foreach (var ((region, tiles), known) in pieces.Zip(briefs))
        {
            if (place != (range.Phase, region.Index))
            {
                place = null;
                work = agenda.PhaseAt(range.Phase).Open(region, known, pool);
            }

            // Work that throws may be left half done, so it is kept only if it gets to the end.
            place = null;
            work?.Begin(known);
            for (var tile = tiles.First; tile < tiles.End && !isStopped; tile++)
            {
                work?.Run(tile);
                partial.End++;
                isStopped = partial.End < range.End && stop();
            }

            partial.Regions.Add(work?.Collect().ToByteString() ?? ByteString.Empty);
            points += work?.Points ?? 0;
            place = (range.Phase, region.Index);
            if (isStopped)
            {
                break;
            }
        }

        return new(range with { End = partial.End }, partial.ToByteArray(), points);
    }
}
