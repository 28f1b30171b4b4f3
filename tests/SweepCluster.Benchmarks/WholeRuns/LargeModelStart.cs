using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class LargeModelStart : IBenchmark
{
    private static readonly int[] Groups = [1, 16, 48];

    public string Name => "ages-start";

    public string About => "The whole process for four points of an SIR by age with dense contacts.";

    public async Task RunAsync(Bench bench)
    {
        var sweep = await bench.SweepAsync();
        var specs = Array.ConvertAll(Groups, groups => WriteSpec(bench, groups));
        var rounds = await bench.RepeatAsync(async () =>
        {
            var round = new List<Measured>();
            foreach (var spec in specs)
            {
                round.Add(await new Launch(sweep, "run", spec, "--out", bench.NewFolder()).MeasureAsync());
            }

            return round;
        });

        var table = new MarkdownTable("Model", "Seconds", "More than the smallest", "CPU seconds", "Peak MB");
        foreach (var (i, groups) in Groups.Index())
        {
            table.Add(
                $"{2 * groups} states",
                $"{rounds.Median(round => round[i].Seconds):0.00}",
                $"{rounds.Median(round => round[i].Seconds - round[0].Seconds):0.00}",
                $"{rounds.Median(round => round[i].CpuSeconds):0.00}",
                $"{rounds.Median(round => round[i].PeakMegabytes):0}");
        }

        table.Print();
    }

    private static string WriteSpec(Bench bench, int groups)
    {
        var folder = bench.NewFolder();
        var model = AgeSir.InArrays(groups);
        var region = AgeSir.Job(model, side: 2).Regions[0];
        File.WriteAllLines(
            Path.Combine(folder, "counts.csv"),
            ["date,cases", .. region.Observations.Select(one => $"{new DateOnly(2020, 3, 1).AddDays(one.Day):yyyy-MM-dd},{one.Count}")]);
        File.WriteAllLines(
            Path.Combine(folder, "ages.toml"),
            [
                "time = \"continuous\"",
                "[indices]",
                $"a = {groups}",
                "b = \"a\"",
                "[parameters]",
                .. model.Parameters.Select(one => $"\"{one.Name}\" = {{ default = \"{one.Default ?? "1"}\" }}"),
                "[let]",
                .. model.Lets.Select(one => $"\"{one.Name}\" = \"{one.Formula}\""),
                "[states]",
                .. model.States.Select(one => $"\"{one.Name}\" = {{ initial = \"{one.Initial}\", change = \"{one.Change}\" }}"),
                "[outputs]",
                .. model.Outputs.Select(one => $"{one.Name} = {{ initial = \"{one.Initial}\", value = \"{one.Value}\" }}"),
            ]);
        var spec = Path.Combine(folder, "spec.toml");
        File.WriteAllText(spec, """
            model = "ages.toml"

            [data]
            file = "counts.csv"
            count_column = "cases"
            counts = "new"

            [[region]]
            name = "Town"

            [grid]
            beta = [0.3, 1.5]
            gamma = [0.1, 0.3]
            """);
        return spec;
    }
}
