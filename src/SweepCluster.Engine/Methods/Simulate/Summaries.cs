using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>The numbers that sum up a run, in order: those of the roles, those of dying out, and each output's last value.</summary>
internal sealed class Summaries
{
    public const int OfRoles = 4;

    /// <summary>Over all runs. A simulation that would have more keeps those of fewer outputs, and says so.</summary>
    public const int MostFinalValues = 20_000_000;

    private readonly Memo<KernelCache, ParticleModel> models = new();

    /// <param name="runs">How many the whole simulation has.</param>
    public Summaries(Plan plan, long runs)
    {
        var model = plan.Model;
        Infection = model.IsRandom ? Infection.Find(plan) : null;

        // Where not all fit, single outputs come before the elements of arrays.
        var outputs = model.Series.Index().Skip(model.Initials.Count);
        var kept = outputs.OrderBy(output => output.Item.Name.Contains('[')).Take((int)(MostFinalValues / runs));
        Finals = [.. kept.Select(output => output.Index).Order()];
        All =
        [
            .. SummaryColumn.OfRoles,
            .. Infection is null ? [] : SummaryColumn.OfDyingOut,
            .. Finals.Select(series => new SummaryColumn(SummaryKind.Final, model.Series[series].Name)),
        ];
    }

    public IReadOnlyList<SummaryColumn> All { get; }

    /// <summary>Null unless the runs are random and the infected states are known.</summary>
    public Infection? Infection { get; }

    /// <summary>The outputs whose last values are kept, by their places among the model's series.</summary>
    public int[] Finals { get; }

    /// <summary>A scenario's random model, which keeps track of what the summaries need.</summary>
    public ParticleModel ModelOf(RegionPlan scenario)
    {
        var kernels = scenario.Kernels;
        var recorder = new RunRecorder(kernels.Bound.Model, Infection);
        return models.Get(kernels, () => new(kernels.Random(recorder, kernels.Timeline), Dependence.None));
    }

    /// <summary>R0 at a point, where a parameter has that role. Otherwise NaN.</summary>
    public static double R0Parameter(Model model, RegionPlan scenario, long point)
    {
        var parameter = model.FindParameter(model.Definition.Roles.R0 ?? "");
        return parameter < 0 ? double.NaN : scenario.ParametersAt(point)[parameter];
    }

    /// <summary>Which NaN comes out of arithmetic can differ between widths.</summary>
    public static double Stored(double value) => double.IsNaN(value) ? double.NaN : value;
}
