using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class Scaling : IBenchmark
{
    /// <summary>Fine enough that the search, and not the start, sets the time.</summary>
    private const decimal R0Step = 0.00025m;

    public string Name => "scaling";

    public string About => "The whole process for the United Kingdom, with ten times the points, the days or the regions.";

    public async Task RunAsync(Bench bench)
    {
        var uk = SpecFile.Load(PaperSpec.Write(bench, PaperSpec.R0Step)).Job.Regions[0];
        var start = await WholeRun.MedianAsync(bench, Write(bench, uk, r0Step: 1.7m));
        var usual = await WholeRun.MedianAsync(bench, Write(bench, uk, R0Step));

        var table = new MarkdownTable("Sweep", "Points", "Seconds", "Times as long", "The same, less the start", "Peak MB");
        Add("The start: two values of R0", start);
        Add("One region, 90 days", usual);
        Add("Ten times the points", await WholeRun.MedianAsync(bench, Write(bench, uk, R0Step / 10)));
        Add("Ten times the days", await WholeRun.MedianAsync(bench, Write(bench, uk, R0Step, slowness: 10)));
        Add("Ten times the regions", await WholeRun.MedianAsync(bench, Write(bench, uk, R0Step, copies: 10)));
        table.Print();

        void Add(string sweep, WholeRun run) => table.Add(
            sweep,
            $"{run.Points:N0}",
            $"{run.Process.Seconds:0.00}",
            $"{run.Process.Seconds / usual.Process.Seconds:0.0}",
            $"{(run.Process.Seconds - start.Process.Seconds) / (usual.Process.Seconds - start.Process.Seconds):0.0}",
            $"{run.Process.PeakMegabytes:0}");
    }

    /// <param name="slowness">Stretches the epidemic and every time in the model alike, so that it is the same problem.</param>
    private static string Write(Bench bench, Region uk, decimal r0Step, int slowness = 1, int copies = 1)
    {
        double Setting(string name) => uk.Settings.Single(setting => setting.Parameter == name).Values[0];

        var folder = bench.NewFolder();
        var names = Enumerable.Range(1, copies).Select(copy => $"Copy {copy}").ToList();
        File.WriteAllLines(Path.Combine(folder, "cases.csv"),
        [
            "region,date,cases",
            .. from name in names
               from day in Enumerable.Range(0, uk.Observations.Count * slowness)
               select $"{name},{uk.Start.AddDays(day):O},{uk.Observations[day / slowness].Count / slowness}",
        ]);
        File.WriteAllText(Path.Combine(folder, "uk.toml"), $$"""
            model = "sir-unrecorded"

            [data]
            file = "cases.csv"

            [grid]
            population = {{Setting("population")}}
            initial_cases = {{uk.FirstCount}}
            lockdown = {{Setting("lockdown") * slowness}}
            lag = {{14 * slowness}}
            ramp_half_life = {{3 * slowness}}
            half_life = [{{4 * slowness}}, {{6 * slowness}}, {{8 * slowness}}]
            r0 = { from = 2.2, to = 3.9, step = {{r0Step}} }
            beta_drop = { from = 0, to = {{0.62m / slowness}}, step = {{0.005m / slowness}} }
            pi_a = { from = 0, to = 0.999, step = 0.001 }

            {{string.Concat(names.Select(name => $"[[region]]\nname = \"{name}\"\nstart = {uk.Start:O}\n"))}}
            """);
        return Path.Combine(folder, "uk.toml");
    }
}
