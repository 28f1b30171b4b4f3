using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Simulating;

internal static class Simulations
{
    public const string Seir = """
        time = "continuous"
        parameters = { r0 = { default = 2, min = 0 }, imports = 0 }
        states = { S = { initial = 999 }, E = { initial = 0 }, I = { initial = 1 }, R = { initial = 0 } }
        roles = { peak = "I", infected = "attack", r0 = "r0" }
        [transitions]
        infection = { from = "S", to = "E", rate = "r0 * 0.25 * (I + imports) / (S + E + I + R)" }
        onset = { from = "E", to = "I", rate = "0.5" }
        recovery = { from = "I", to = "R", rate = "0.25" }
        [outputs]
        cases = { value = "onset", initial = 0 }
        attack = "1 - S / 1000"
        """;

    public static Sweep Load(string model, string spec)
    {
        using var folder = new TempFolder();
        folder.Write("model.toml", model);
        return SpecFile.Load(folder.Write("spec.toml", $"model = \"model.toml\"\n{spec}")).Sweep;
    }

    public static SimulationResult Run(string model, string spec) => Load(model, spec).Run().Simulation!;

    public static RunSpread Of(this SimulationResult simulation, SummaryKind kind, int point = 0) =>
        simulation.Ensembles[point].Spreads[simulation.Summaries.ToList().FindIndex(summary => summary.Kind == kind)];

    /// <summary>The cells of one of a result's files, none of which may hold a comma.</summary>
    public static string[][] Table(SweepResult result, string name)
    {
        using var folder = new TempFolder();
        ResultFiles.Write(result with { Job = result.Job with { Report = new() { Figures = 0 } } }, folder.Root);
        return [.. File.ReadLines(folder.Path(name)).Select(line => line.Split(','))];
    }
}
