using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Running;

/// <summary>
/// One of a back-test's earlier jobs, checked and measured. Its plan and kernels last only while some thread holds them, so that memory
/// does not grow with the origins. Thread-safe.
/// </summary>
internal sealed class EarlierOrigin
{
    /// <summary>A paused tile's tally is there as itself, as bytes, and in the brief or the partial result.</summary>
    private const int TallyCopies = 3;

    /// <summary>What an <see cref="EarlierForecastMessage"/> takes besides the forecast.</summary>
    private const int LabelBytes = 50;

    /// <summary>A plan holds it as a value on a row, and in the arrays that the kernels read.</summary>
    private const long BytesAnObservation = 100;

    private readonly Plan latest;
    private readonly WeakReference<Agenda> opened;

    /// <param name="latest">The plan of the back-test's own job. Its kernels serve wherever the model is the same.</param>
    /// <exception cref="JobException">The job cannot be run.</exception>
    public EarlierOrigin(Job job, Plan latest)
    {
        var agenda = Agenda.Of(job, latest.Options, Modules.All, like: latest);
        var plan = agenda.Plan;
        var groups = plan.Groups.Distinct().ToList();
        var forecast = agenda.Methods.OfType<ForecastMethod>().Single();
        this.latest = latest;
        opened = new(agenda);
        Job = plan.Job;
        Key = PhaseKeys.OfOrigin(Job);
        Groups = [.. groups.Select(group => group.Regions.Select(region => region.Index).ToArray())];
        Cycles = agenda.ToForecast(plan.Regions).Cycles;
        MostSavedBytes = plan.Regions.Sum(region => LabelBytes + forecast.MostSavedBytes(region));
        PlanBytes = BytesOf(plan);
        TileBytes = agenda.Size.Runner + (TallyCopies * groups.Max(group => group.Regions.Sum(agenda.MostSavedBytes)));
    }

    /// <summary>As it was checked, with its arrays written out.</summary>
    public Job Job { get; }

    public string Key { get; }

    /// <summary>The places of the regions that are fitted together. Each group is a tile.</summary>
    public IReadOnlyList<int[]> Groups { get; }

    /// <summary>Of all its tiles.</summary>
    public double Cycles { get; }

    /// <summary>Of all its forecasts.</summary>
    public long MostSavedBytes { get; }

    /// <summary>What it takes to keep it open.</summary>
    public long PlanBytes { get; }

    /// <summary>What it takes to compute its largest tile.</summary>
    public long TileBytes { get; }

    /// <summary>Threads share the agenda that any of them still holds. Two that come at once may each make one.</summary>
    public Agenda Open()
    {
        if (!opened.TryGetTarget(out var agenda))
        {
            agenda = Agenda.Of(Job, latest.Options, Modules.All, like: latest);
            opened.SetTarget(agenda);
        }

        return agenda;
    }

    private long BytesOf(Plan plan)
    {
        static IEnumerable<KernelCache> KernelsOf(Plan one) => one.Regions.Select(region => region.Kernels);

        var hasOwnKernels = KernelsOf(plan).Except(KernelsOf(latest)).Any();
        var ofData = BytesAnObservation * plan.Regions.Sum(region => (long)region.Scale.Observations);
        return ofData + (hasOwnKernels ? plan.Memory.Plan + plan.Memory.Kernels : 0);
    }
}
