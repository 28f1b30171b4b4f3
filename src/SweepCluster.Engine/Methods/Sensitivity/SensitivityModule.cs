using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Sensitivity;

internal sealed class SensitivityModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
        [new(SensitivityMethod.PhaseName, [DesignMessage.SumsFieldNumber, DesignMessage.SampleFieldNumber], (_, blank) => blank)];

    public bool IsAskedFor(Job job) => job.Sensitivity is not null;

    public void Check(Job job, Model model)
    {
        var options = job.Sensitivity!;
        Require.That(job.Simulation is not null, At(null), SensitivityOptions.NeedsSimulation);
        SimulationChecks.Check(job, model);
        Require.That(
            job.Simulation.Table is null,
            ParameterSets.PlaceOf(),
            "A sensitivity analysis draws its own sets of parameters, so it cannot have a table. Remove 'table' or [sensitivity].");
        Require.Between(options.Samples, 2, Limits.DesignSamples, At("samples"));
        Require.Level(options.Level, At("level"));
        Require.That(
            options.Parameters.Count is > 0 and <= Limits.UncertainParameters,
            At("parameters"),
            $"From 1 to {Limits.UncertainParameters} parameters may be uncertain, not {options.Parameters.Count:N0}.");
        Require.Distinct(options.Parameters.Select(one => one.Name), (_, name) => new(JobPart.Sensitivity, name), "uncertain parameter");
        foreach (var parameter in options.Parameters)
        {
            Check(parameter, job, model);
        }
    }

    public IMethod Open(Plan plan)
    {
        var layout = new DesignLayout(plan);
        Require.That(
            layout.MostFinals > 0,
            At(null),
            $"Each scenario and grid point has an analysis of its own, and {layout.Analyses:N0} of them would keep more than "
            + $"{DesignLayout.MostValues:N0} numbers. Use fewer, or make the swept parameters uncertain.");
        SimulationChecks.CheckSizes(plan, layout.Bands.Length, layout.Analyses * layout.SampleSize);
        new IdleParameters(plan).Check();
        return new SensitivityMethod(plan, layout);
    }

    /// <summary>The level is read only by the conclusion.</summary>
    public Job WithoutSettings(Job job) => job.Sensitivity is { } options ? job with { Sensitivity = options with { Level = 0 } } : job;

    public void Write(Job job, JobMessage message) => message.Sensitivity = job.Sensitivity is { } options
        ? new() { Samples = options.Samples, Seed = options.Seed, Level = options.Level, Parameters = { options.Parameters.Select(Write) } }
        : null;

    public Job Read(JobMessage message, Job job) => message.Sensitivity is { } m
        ? job with { Sensitivity = new([.. m.Parameters.Select(Read)]) { Samples = m.Samples, Seed = m.Seed, Level = m.Level } }
        : job;

    private static JobPlace At(string? key) => new(JobPart.Sensitivity, Key: key);

    private static void Check(UncertainParameter parameter, Job job, Model model)
    {
        var name = parameter.Name;
        var place = new JobPlace(JobPart.Sensitivity, name);
        model.RequireParameter(name, place);
        Require.That(
            (parameter.From ?? double.NegativeInfinity) < (parameter.To ?? double.PositiveInfinity),
            place,
            $"The limits of {name} need 'from' below 'to'.");
        Require.That(
            job.Grid.All(setting => setting.Parameter != name), place, $"{name} is both in the grid and uncertain. Keep one of the two.");
        foreach (var (index, scenario) in job.Simulation!.Scenarios.Index())
        {
            Require.That(
                scenario.Settings.All(setting => setting.Parameter != name),
                new(JobPart.Setting, name) { Index = index },
                $"{name} is uncertain, so {scenario.Name} cannot set it. Remove it here or from [sensitivity.parameters].");
        }
    }

    private static UncertainMessage Write(UncertainParameter parameter) =>
        new UncertainMessage { Name = parameter.Name, Distribution = parameter.Distribution }
            .With(parameter.From, (m, value) => m.From = value)
            .With(parameter.To, (m, value) => m.To = value);

    private static UncertainParameter Read(UncertainMessage m) =>
        new(m.Name, m.Distribution) { From = m.HasFrom ? m.From : null, To = m.HasTo ? m.To : null };
}
