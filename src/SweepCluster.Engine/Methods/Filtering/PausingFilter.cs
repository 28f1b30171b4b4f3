using Google.Protobuf;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Runs one filter as one tile, which may pause after any observed row. Not thread-safe.</summary>
/// <param name="keepsAncestors">Whether <see cref="LineageOf"/> will be asked.</param>
internal sealed class PausingFilter(RegionPlan region, FilterModel model, SimdWidth width, bool keepsAncestors = false)
{
    // For each observed row so far, each particle's ancestor.
    private readonly List<int> ancestors = [];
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
        Filter.Reset(region.Inputs, point, count, key, firstParticle);
        ancestors.Clear();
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

    /// <summary>The places that a last particle and its ancestors had, in order of time.</summary>
    public int[] LineageOf(int place)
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
