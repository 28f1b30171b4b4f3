using System.Diagnostics;
using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>It needs <c>CMDSTAN</c> to name CmdStan's folder, or <c>SWEEP_BENCH_RT</c> a build of <c>rt.stan</c>.</summary>
internal sealed class PosteriorBenchmark : IBenchmark
{
    private const double LeastRatio = 2;
    private const double MostSeconds = 15;
    private const int OurChains = 16;
    private const int StanChains = 4;

    public string Name => "posterior";

    public string About =>
        "The posterior of 27 weekly levels of R_t and three more parameters, as a whole process with its defaults, beside CmdStan with a "
        + "dense metric. Effective samples are the least of any parameter, by one estimator.";

    private static string Spec => Repository.SharedPath("priors", "rt", "spec.toml");

    public async Task RunAsync(Bench bench)
    {
        var (sweep, stan) = (await bench.SweepAsync(), await BuildStanAsync(bench));
        var seed = 0;
        var rounds = await bench.RepeatAsync(async () =>
            (Ours: await RunOursAsync(sweep, bench.NewFolder()), Stan: await RunStanAsync(stan, bench.NewFolder(), ++seed)));

        var table = new MarkdownTable("", "Seconds", "CPU seconds", "Effective samples", "Of the tails", "For each CPU second");
        void Add(string name, List<Sampled> runs) => table.Add(
            name,
            $"{runs.Median(run => run.Seconds):0.0}",
            $"{runs.Median(run => run.CpuSeconds):0.0}",
            $"{runs.Median(run => run.InBulk):N0}",
            $"{runs.Median(run => run.InTails):N0}",
            $"{runs.Median(run => run.Rate):N0}");
        var (ours, theirs) = (rounds.ConvertAll(round => round.Ours), rounds.ConvertAll(round => round.Stan));
        Add("SweepCluster", ours);
        Add("Its tiles alone", [TimeTiles(ours[0])]);
        Add("CmdStan", theirs);
        table.Print();

        var ratio = ours.Median(run => run.Rate) / theirs.Median(run => run.Rate);
        Console.WriteLine($"SweepCluster gives {ratio:0.0} times as many effective samples for each CPU second.");
        BenchmarkException.ThrowUnless(Math.Abs(ours[0].Drift / theirs[0].Drift - 1) < 0.05, "The two posteriors differ in the drift.");
        BenchmarkException.ThrowUnless(ratio >= LeastRatio, $"That should be at least {LeastRatio}.");
        BenchmarkException.ThrowUnless(ours.Median(run => run.Seconds) < MostSeconds, $"The run should take under {MostSeconds} s.");
    }

    private static async Task<string> BuildStanAsync(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("SWEEP_BENCH_RT") is { } built)
        {
            return built;
        }

        var home = Environment.GetEnvironmentVariable("CMDSTAN") ?? throw new BenchmarkException("Set CMDSTAN to CmdStan's folder.");
        var program = Path.Combine(bench.NewFolder(), "rt");
        File.Copy(Bench.Peer("rt.stan"), $"{program}.stan");
        await new Launch("make", "-C", home, program).MeasureAsync();
        return program;
    }

    private static async Task<Sampled> RunOursAsync(string sweep, string folder)
    {
        var run = await new Launch(sweep, "run", Spec, "--out", folder).MeasureAsync();
        return Summarise([run], [Path.Combine(folder, "samples.csv")], OurChains);
    }

    /// <summary>The same samples in this process, with the compiling but with no cluster, conclusion or report.</summary>
    private static Sampled TimeTiles(Sampled whole)
    {
        var job = SpecFile.Load(Spec).Job;
        var clock = Stopwatch.StartNew();
        var started = Environment.CpuUsage.TotalTime;
        Serial.Tally(Sweep.Create(job));
        return whole with { Seconds = clock.Elapsed.TotalSeconds, CpuSeconds = (Environment.CpuUsage.TotalTime - started).TotalSeconds };
    }

    /// <summary>Its default warm-up of 1,000, and then 1,500 draws.</summary>
    private static async Task<Sampled> RunStanAsync(string stan, string folder, int seed)
    {
        string[] files = [.. Enumerable.Range(1, StanChains).Select(chain => Path.Combine(folder, $"{chain}.csv"))];
        var runs = new List<Measured>();
        foreach (var (chain, file) in files.Index())
        {
            string[] method = ["sample", "num_samples=1500", "algorithm=hmc", "metric=dense_e"];
            string[] data = ["data", $"file={Repository.SharedPath("priors", "rt", "stan.json")}"];
            string[] arguments = [$"id={chain + 1}", .. method, .. data, "random", $"seed={seed}", "output", $"file={file}"];
            runs.Add(await new Launch(stan, arguments).MeasureAsync());
        }

        return Summarise(runs, files, StanChains);
    }

    /// <param name="files">Tables of samples, whose chains follow each other.</param>
    private static Sampled Summarise(List<Measured> runs, string[] files, int chains)
    {
        static IEnumerable<string[]> Rows(string file) =>
            File.ReadLines(file).Where(line => line[0] != '#').Select(line => line.Split(','));
        static bool IsParameter(string name) =>
            name is "drift" or "first_cases" or "dispersion" || name.StartsWith("level", StringComparison.Ordinal);

        string[][] rows = [.. files.SelectMany(file => Rows(file).Skip(1))];
        double[] Column(int index) => Array.ConvertAll(rows, row => double.Parse(row[index], CultureInfo.InvariantCulture));
        var columns = Rows(files[0]).First().Index().Where(heading => IsParameter(heading.Item))
            .ToDictionary(heading => heading.Item, heading => Column(heading.Index));
        BenchmarkException.ThrowUnless(columns.Count == 30, $"{files[0]} has {columns.Count} parameters.");
        return new(
            runs.Sum(run => run.Seconds),
            runs.Sum(run => run.CpuSeconds),
            columns.Values.Min(samples => Diagnostics.Of(samples, chains).EffectiveSamples),
            columns.Values.Min(samples => Diagnostics.TailEffectiveSamples(samples, chains)),
            columns["drift"].Average());
    }

    private sealed record Sampled(double Seconds, double CpuSeconds, double InBulk, double InTails, double Drift)
    {
        public double Rate => InBulk / CpuSeconds;
    }
}
