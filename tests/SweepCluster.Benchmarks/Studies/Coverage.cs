using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class Coverage : IBenchmark
{
    private const int Epidemics = 400;

    public string Name => "coverage";

    public string About => $"How often 95 % intervals and bands hold the truth, in {Epidemics} synthetic epidemics of each kind.";

    public Task RunAsync(Bench bench)
    {
        var table =
            new MarkdownTable("Model, noise, loss", "Held, %", "Width", "Curve, %", "New counts, %", "Infected, %", "False alarms, %");
        foreach (var kind in CoverageCase.All)
        {
            var study = new CoverageStudy(kind, Epidemics);
            double[] shares = [study.CurveBand, study.CountBand, study.OtherBand, study.FalseAlarms];
            table.Add(
            [
                kind.Name,
                string.Join(", ", study.Parameters.Select(parameter => $"{100 * parameter.Held:F0}")),
                string.Join(", ", study.Parameters.Select(parameter => $"{parameter.Width:F1}")),
                .. shares.Select(share => $"{100 * share:F0}"),
            ]);
        }

        table.Print();
        return Task.CompletedTask;
    }
}
