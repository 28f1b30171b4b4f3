using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

internal sealed class TileRunner(Agenda agenda, SimulatorPool pool) : ITileRunner
{
    // The phase and region that the work belongs to.
    private (int Phase, int Region)? place;
    private IWork? work;

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop) => Run(range, brief, stop, () => false);

    public TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop, Func<bool> pause)
    {
        var pieces = agenda.Locate(range);
        var known = BriefMessage.Parser.Read(brief);
        Messages.Expect(known.Regions.Count >= pieces.Count, "The brief is not that of these tiles.");

        var phase = agenda.PhaseAt(range.Phase);
        var course = new Course(range, known.Paused, stop, pause);
        var points = 0L;
        foreach (var ((region, tiles), ofRegion) in pieces.Zip(known.Regions).TakeWhile(_ => !course.IsOver))
        {
            if (place != (range.Phase, region.Index))
            {
                place = null;
                var method = agenda.Methods[agenda.MethodOf(range.Phase)];
                work = PausingWork.WhereNeeded(phase.Open(region, ofRegion, pool), () => method.Begin(region));
            }

            // Work that throws may be left half done, so it is kept only if it gets to the end.
            place = null;
            work?.Begin(ofRegion);
            if (course.Run(work, tiles, phase.BatchSize(region)) > 0)
            {
                course.Partial.Regions.Add(work?.Collect().ToByteString() ?? ByteString.Empty);
                points += work?.Points ?? 0;
            }

            place = (range.Phase, region.Index);
        }

        return new(range with { End = course.Partial.End }, course.Partial.ToByteArray(), points);
    }

    /// <summary>The way through one range, batch by batch.</summary>
    private sealed class Course(TileRange range, IEnumerable<ProgressMessage> paused, Func<bool> stop, Func<bool> pause)
    {
        private readonly Dictionary<long, TileProgress> earlier =
            paused.ToDictionary(one => one.Tile, one => new TileProgress(one.Steps, one.State));

        /// <summary>Its end is the next tile to run.</summary>
        public PartialMessage Partial { get; } = new() { Phase = range.Phase, First = range.First, End = range.First };

        public bool IsOver { get; private set; }

        /// <summary>Runs a region's share of the range until told to stop or pause, and returns how many tiles it has finished.</summary>
        public int Run(IWork? work, Piece tiles, int batchSize)
        {
            var done = 0;
            while (done < tiles.Count && !IsOver)
            {
                var count = Math.Min(batchSize, tiles.Count - done);
                var batch = new TileBatch(new(tiles.First + done, count), ProgressOfNext(count), pause);
                work?.Run(batch);
                if (batch.IsPaused)
                {
                    Partial.Paused.Add(batch.Progress.Select(Describe));
                    IsOver = true;
                }
                else
                {
                    done += count;
                    Partial.End += count;
                    IsOver = Partial.End < range.End && stop();
                }
            }

            return done;
        }

        private TileProgress[] ProgressOfNext(int count)
        {
            var progress = new TileProgress[count];
            for (var i = 0; i < count; i++)
            {
                progress[i] = earlier.GetValueOrDefault(Partial.End + i, TileProgress.None);
            }

            return progress;
        }

        private ProgressMessage Describe(TileProgress progress, int place) =>
            new() { Phase = range.Phase, Tile = Partial.End + place, Steps = progress.Steps, State = progress.State };
    }
}
