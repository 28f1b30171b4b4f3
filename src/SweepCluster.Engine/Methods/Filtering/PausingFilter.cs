using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Runs one filter as one tile, which may pause after any observed row. Not thread-safe.</summary>
/// <param name="keepsAncestors">Whether <see cref="Lineages"/> will be asked.</param>
internal sealed class PausingFilter(RegionInputs inputs, FilterModel model, SimdWidth width, bool keepsAncestors = false)
{
    /// <summary>The particles times the observed rows of a filter that keeps its ancestors.</summary>
    public const int MostAncestors = 20_000_000;

    // For each observed row so far, each particle's ancestor.
    private readonly List<int> ancestors = [];
    private readonly int rowsOfAncestors = keepsAncestors ? Channel.RowsOf(inputs.Channels).Length : 0;
    private int particles;
    private string faultBeforePause = "";

    public ParticleFilter Filter { get; } = new(model, width);

    public double Loss => double.IsNaN(Filter.LogLikelihood) ? double.PositiveInfinity : -Filter.LogLikelihood;

    /// <summary>The first argument that went out of range, or no words if none did.</summary>
    public string Fault => faultBeforePause.Length > 0 ? faultBeforePause : Filter.Fault?.ToException().Message ?? "";

    /// <returns>Whether it got to the end. Otherwise it has paused the batch.</returns>
    public bool Run(TileBatch batch, double[] point, int count, ulong key, int firstParticle = 0)
    {
        particles = count;
        Filter.Reset(inputs, point, count, key, firstParticle);
        ancestors.Clear();
        ancestors.EnsureCapacity(count * rowsOfAncestors);
        faultBeforePause = "";
        var (observedRows, state) = batch.Progress[0];
        if (observedRows > 0)
        {
            var progress = FilterProgress.Parser.Read(state.Memory);
            Filter.Restore(progress.Filter);
            ancestors.AddRange(progress.Ancestors);
            faultBeforePause = progress.Fault;
        }

        while (Filter.NextObservedRow is { } row)
        {
            Filter.Advance(row);
            Filter.Observe();
            if (keepsAncestors)
            {
                ancestors.AddRange(Filter.Ancestors);
            }

            observedRows++;
            if (Filter.NextObservedRow is not null && batch.ShouldPause())
            {
                var reached = new FilterProgress { Filter = Filter.Save(), Ancestors = { ancestors }, Fault = Fault };
                batch.Pause([new(observedRows, reached.ToByteString())]);
                return false;
            }
        }

        return true;
    }

    /// <summary>Those of some last particles, or none if all were lost.</summary>
    /// <remarks>They have been resampled, so each is as likely as any other. Neighbours share the most ancestors.</remarks>
    /// <param name="offset">A uniform draw between 0 and 1.</param>
    public IEnumerable<LineageMessage> Lineages(int paths, double offset) => Enumerable.Range(0, double.IsFinite(Loss) ? paths : 0)
        .Select(path => new LineageMessage { Places = { LineageOf((int)((path + offset) * particles / paths)) } });

    /// <summary>The places that a last particle and its ancestors had, in order of time.</summary>
    private int[] LineageOf(int place)
    {
        var places = new int[ancestors.Count / particles + 1];
        places[^1] = place;
        for (var row = places.Length - 2; row >= 0; row--)
        {
            places[row] = ancestors[row * particles + places[row + 1]];
        }

        return places;
    }
}
