using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Draws the states at the last observation, for a forecast. Only that moment matters, and the small filters of the bands would lag at a
/// sharp turn. So there is one large filter for each draw of the parameters, and paths go on from its last particles.
/// </summary>
internal sealed class ForecastFilters
{
    /// <summary>Equally likely draws of the parameters. Equal ones share a filter.</summary>
    private const int Points = 64;

    /// <summary>A point that is drawn often has a filter for about every so many draws, since their errors partly cancel.</summary>
    private const double PointsOfOneFilter = Points / 4;

    /// <summary>The paths of a draw. With the most, a 1 % quantile is off by a twenty-fifth of the states' standard deviation.</summary>
    private const int FewestPaths = 16, MostPaths = 128;

    /// <summary>The paths are run again without a pause, in about so long at most.</summary>
    private const double Seconds = 2;

    /// <summary>How many places the lineages may hold, since a paused tile carries them.</summary>
    private const int MostPlaces = 4_000_000;

    private readonly ForecastDraft draft;
    private readonly ForecastFiltersBrief brief;
    private readonly FilterModel model;
    private readonly int[] observedRows;
    private readonly RandomStream stream;

    public ForecastFilters(ForecastDraft draft, ByteString brief)
    {
        this.draft = draft;
        this.brief = ForecastFiltersBrief.Parser.Read(brief.Memory);
        var kernels = draft.Rows.KernelsLike(draft.Region.Free.Kernels);
        Series[] outputs = [.. kernels.Comparisons.Select(comparison => comparison.Series.Output).Distinct()];
        model = Lineages.ModelOf(kernels, outputs);
        observedRows = Channel.RowsOf(draft.Rows.Observed.Channels);
        stream = draft.Stream.Branch(draft.Plan.Job.Random!.Seed);
    }

    private ulong Key => stream.Branch(-1).Next();

    /// <summary>Null if the fit has found no point.</summary>
    public static ForecastFiltersBrief? Brief(Plan plan, RegionPlan region, FittedParameters fitted)
    {
        var isOnGrid = FittedParameters.AreOnGrid(plan, region);
        if (isOnGrid ? fitted.Grid.Profiles is null : fitted.Best is null)
        {
            return null;
        }

        var particles = isOnGrid
            ? GridPhase.Particles(plan, region, fitted.Grid)
            : Pilot.OfRepeats.Particles(plan, region, fitted.Filters.Likelihood);
        var pathsOfEach = PathsOfEachPoint(region);
        var brief = new ForecastFiltersBrief { Particles = Math.Min(particles, PausingFilter.MostAncestors / region.ObservedRows.Length) };
        var (allowed, effective) = fitted.Allowed();
        brief.IsRough = ParameterDraws.InARound(plan, region) > 0 && effective < ParameterDraws.LeastEffective;
        foreach (var (point, count) in allowed.Resample(Points).CountBy(point => point))
        {
            var filters = Math.Max(1, (int)Math.Round(count / PointsOfOneFilter));
            var filter = new ForecastFilterMessage { Point = { point }, Paths = count * pathsOfEach / filters };
            brief.Filters.Add(Enumerable.Repeat(filter, filters));
        }

        return brief;
    }

    /// <summary>Gives the draft its draws, unless the tile pauses or no filter keeps a particle.</summary>
    public void Run()
    {
        var progress = ForecastFiltersProgress.Parser.Read(draft.Batch.Progress[0].State.Memory);
        var runner = new PausingFilter(draft.Rows.Observed, model, draft.Pool.Width, keepsAncestors: true);
        while (progress.Finished.Count < brief.Filters.Count)
        {
            var inner = new TileBatch(draft.Batch.Tiles, [new(progress.ObservedRows, progress.Filter)], draft.Batch.ShouldPause);
            RunNext(runner, inner, progress);
            (progress.ObservedRows, progress.Filter) = inner.IsPaused ? inner.Progress[0] : TileProgress.None;
            if (inner.IsPaused || draft.Batch.ShouldPause())
            {
                var steps = (long)progress.Finished.Count * observedRows.Length + progress.ObservedRows;
                draft.Batch.Pause([new(steps, progress.ToByteString())]);
                return;
            }
        }

        Conclude(progress);
    }

    private static int PathsOfEachPoint(RegionPlan region)
    {
        var affordable = Math.Min(FilterCost.ParticlesIn(Seconds, region), MostPlaces / region.ObservedRows.Length);
        return (int)Math.Clamp(affordable / Points, FewestPaths, MostPaths);
    }

    private void RunNext(PausingFilter runner, TileBatch batch, ForecastFiltersProgress progress)
    {
        var number = progress.Finished.Count;
        var wanted = brief.Filters[number];
        var run = new FilterRunMessage { Number = number, Point = { wanted.Point }, Particles = brief.Particles };
        if (!runner.Run(batch, [.. run.Point], run.Particles, Key, FilterRuns.FirstParticle(run)))
        {
            return;
        }

        run.Fault = runner.Fault;
        run.Lineages.Add(runner.Lineages(wanted.Paths, offset: stream.Branch(number).NextDouble()));
        progress.Finished.Add(run);
        progress.UnexplainedPaths += EndsUnexplained(runner.Filter) ? run.Lineages.Count : 0;
    }

    private bool EndsUnexplained(ParticleFilter filter)
    {
        var observations = draft.Rows.Observed.Channels.SelectMany(channel => channel.Values);
        return observations.Zip(filter.Parts.ToArray()).Any(one => one.First.Row == observedRows[^1] && one.Second.IsUnexplained);
    }

    private void Conclude(ForecastFiltersProgress progress)
    {
        var lost = progress.Finished.Where(run => run.Lineages.Count == 0).ToList();
        draft.Fault = lost.Count == 0 ? null : FilterRuns.WhyNoParticle(lost.Select(run => run.Fault));
        if (lost.Count == progress.Finished.Count)
        {
            draft.Skip(draft.Fault!);
            return;
        }

        // Paths that end on one particle part there, since each then has a number of its own.
        var (points, numbers) = FilterRuns.PathsOf(progress.Finished);
        foreach (var (path, ofPath) in numbers.Index())
        {
            ofPath[^1] = path;
        }

        var lineages = new Lineages(model, Key, observedRows, numbers);
        draft.Draws = new(draft.Region.Free.Kernels, points, draft.Plan.Job.Fit.Level) { Lineages = lineages };
        draft.LostShare = 1 - (double)points.Count / brief.Filters.Sum(filter => filter.Paths);
        if (brief.IsRough)
        {
            draft.Warnings.Add(
                $"The draws of the parameters are worth fewer than {ParameterDraws.LeastEffective} independent ones, so the forecast is "
                + "rough. Set more runs under [random], or fix the parameters that the data leave open.");
        }

        if (2 * progress.UnexplainedPaths > points.Count)
        {
            draft.Warnings.Add(
                "No particle could explain the last observation, so the forecast goes on as if it had not been made. If it is no "
                + "mistake, allow for more noise in the model or the loss.");
        }
    }
}
