using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

/// <summary>The numbers that sum up a run, in order: those of the roles, those of dying out, and each output's last value.</summary>
internal sealed class Summaries
{
    public const int OfRoles = 4;

    private readonly Memo<KernelCache, ParticleModel> models = new();
    private readonly Memo<KernelCache, PointProgram> r0Programs = new();
    private readonly int r0Parameter;

    /// <param name="mostFinals">How many outputs may keep their last values.</param>
    public Summaries(Plan plan, int mostFinals)
    {
        var model = plan.Model;
        var roles = model.Definition.Roles;
        int PlaceOf(string? role) => model.Series.ToList().FindIndex(series => series.Name == role);

        PeakSeries = PlaceOf(roles.Peak);
        SizeSeries = PlaceOf(roles.Infected);
        R0Series = PlaceOf(roles.R0);
        r0Parameter = model.FindParameter(roles.R0 ?? "");
        Infection = model.IsRandom ? Infection.Find(plan) : null;

        // Where not all fit, single outputs come before the elements of arrays.
        var outputs = model.Series.Index().Skip(model.Initials.Count);
        var kept = outputs.OrderBy(output => output.Item.Name.Contains('[')).Take(mostFinals);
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

    /// <summary>The place among the model's series of the one with that role, or -1.</summary>
    public int PeakSeries { get; }

    /// <inheritdoc cref="PeakSeries"/>
    public int SizeSeries { get; }

    /// <inheritdoc cref="PeakSeries"/>
    public int R0Series { get; }

    /// <summary>Whether a sound run always has a value of it. That is not so where the model names no role for it.</summary>
    public bool IsExpected(SummaryColumn column) => column.Kind switch
    {
        SummaryKind.Peak or SummaryKind.PeakTime => PeakSeries >= 0,
        SummaryKind.FinalSize => SizeSeries >= 0,
        SummaryKind.R0 => R0Series >= 0 || r0Parameter >= 0,
        _ => column.Kind != SummaryKind.DiedOutAt,
    };

    /// <summary>A scenario's random model, which keeps track of what the summaries need.</summary>
    /// <param name="varying">The axes of which each run has its own value. They must be the same at each call.</param>
    public ParticleModel ModelOf(KernelCache kernels, Dependence varying) =>
        models.Get(kernels, () => new(kernels.Random(new RunRecorder(kernels.Bound.Model, Infection), kernels.Timeline), varying));

    /// <summary>R0 at a point, where a parameter has that role. Otherwise NaN.</summary>
    public double R0Parameter(KernelCache kernels, RegionInputs inputs, double[] point) =>
        r0Parameter < 0 ? double.NaN : r0Programs.Get(kernels, () => new([kernels.Source.Values[r0Parameter]])).Run(inputs, point)[0];

    /// <summary>The result of a simulation whose runs have these summaries.</summary>
    public SimulationResult ResultOf(Plan plan, IReadOnlyList<Run> runs, IEnumerable<Warning> warnings)
    {
        var inputs = plan.Regions[0].Inputs;
        IReadOnlyList<Warning> all = [.. warnings, .. SpreadWarnings.Of(plan, runs)];
        return new([.. Enumerable.Range(0, inputs.Rows + 1).Select(inputs.RoundTimeOf)], runs, all)
        {
            Summaries = All,
            DyingOut = Infection is null ? null : new([.. Infection.States.Select(i => plan.Model.Series[i].Name)], Infection.TakeOff),
        };
    }

    /// <summary>Which NaN comes out of arithmetic can differ between widths.</summary>
    public static void MakeStorable(Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = double.IsNaN(value) ? double.NaN : value;
        }
    }
}
