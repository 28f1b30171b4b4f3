using System.Globalization;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

internal sealed class SensitivityBenchmark : IBenchmark
{
    /// <summary>With eight parameters, a sample is ten runs.</summary>
    private const int Samples = 100_000, RunsOfSample = 10;

    /// <summary>SciPy gets fewer, since a million runs would take it minutes.</summary>
    private const int ScipySamples = 2_048;

    private const string Seir = """
        time = "continuous"
        parameters = { r0 = {}, latent = {}, infectious = {}, immunity = {}, fatality = {}, seasonality = {}, imports = {}, first = {} }
        let.infections = "r0 / infectious * (1 + seasonality * cos(2 * pi * t / 365)) * S * (I + imports)"
        outputs.deaths = "D"
        roles.peak = "I"

        [states]
        S = { initial = "1 - first", change = "R / immunity - infections" }
        E = { initial = 0, change = "infections - E / latent" }
        I = { initial = "first", change = "E / latent - I / infectious" }
        R = { initial = 0, change = "(1 - fatality) * I / infectious - R / immunity" }
        D = { initial = 0, change = "fatality * I / infectious" }
        """;

    private static readonly (string Name, double From, double To)[] OfSeir =
    [
        ("r0", 1.5, 3), ("latent", 2, 6), ("infectious", 3, 8), ("immunity", 100, 700),
        ("fatality", 0.005, 0.01), ("seasonality", 0, 0.3), ("imports", 0, 1e-5), ("first", 1e-5, 1e-4),
    ];

    private static readonly (string Name, double From, double To)[] OfSeair =
    [
        ("beta_1", 80, 160), ("p", 0.1, 0.8), ("z", 0, 0.8), ("zeta", 1, 4),
        ("distancing", 0, 0.6), ("alpha", 30, 90), ("gamma_a", 40, 70), ("gamma_i", 40, 70),
    ];

    public string Name => "sensitivity";

    public string About => "The Sobol indices of an SEIR with 8 uncertain parameters over 300 days, beside the same design in C and SciPy.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Program", "Runs", "Seconds", "Runs a second", "Peak MB", "Indices differ by");
        void Add(string name, double runs, double seconds, Measured process, string difference = "") =>
            table.Add(name, $"{runs:N0}", $"{seconds:0.0}", $"{runs / seconds:N0}", $"{process.PeakMegabytes:0}", difference);

        var (ours, indices) = await SweepAsync(bench, "seir.toml", until: 300, OfSeir, Samples);
        Add("SweepCluster", Samples * RunsOfSample, ours.Seconds, ours);
        var (tenfold, _) = await SweepAsync(bench, "seir.toml", until: 300, OfSeir, 10 * Samples);
        Add("SweepCluster, ten times the runs", 10 * Samples * RunsOfSample, tenfold.Seconds, tenfold);
        var (seair, _) = await SweepAsync(bench, "seair", until: 300 / 365.25, OfSeair, Samples);
        Add("SweepCluster, the built-in `seair`", Samples * RunsOfSample, seair.Seconds, seair);

        var ranges = string.Join('\n', OfSeir.Select(range => FormattableString.Invariant($"{range.From} {range.To}")));
        var directions = Repository.Path("src", "SweepCluster.Engine", "Numerics", "sobol-directions.txt");
        var c = await MedianAsync(bench, new(await bench.CompileAsync("seir_sobol"), directions, $"{Samples}") { Input = ranges });
        Add("C, vectorised, with OpenMP", Samples * RunsOfSample, c.Seconds, c, Compare("C", c, indices, within: 0.005));
        var scipy = await MedianAsync(bench, Bench.Python("seir_sobol", $"{ScipySamples}") with { Input = ranges });
        var difference = Compare("SciPy", scipy, indices, within: 0.03);
        Add("SciPy, many runs in one `solve_ivp`", ScipySamples * RunsOfSample, scipy.Figure("seconds"), scipy, difference);
        Add("SciPy, one `odeint` for each run", scipy.Figure("single_runs"), scipy.Figure("single_seconds"), scipy);
        table.Print();
    }

    private static async Task<Measured> MedianAsync(Bench bench, Launch launch) =>
        (await bench.RepeatAsync(launch.MeasureAsync)).MiddleBy(run => run.Seconds);

    /// <returns>The indices by the names that the peers print, such as <c>peak_total_3</c>.</returns>
    private static async Task<(Measured Process, Dictionary<string, double> Indices)> SweepAsync(
        Bench bench, string model, double until, (string Name, double From, double To)[] ranges, int samples)
    {
        var folder = bench.NewFolder();
        var spec = Path.Combine(folder, "spec.toml");
        await File.WriteAllTextAsync(Path.Combine(folder, "seir.toml"), Seir);
        await File.WriteAllLinesAsync(spec,
        [
            FormattableString.Invariant($"model = \"{model}\"\nsimulate.until = {until}\n[sensitivity]\nsamples = {samples}"),
            .. ranges.Select(one => FormattableString.Invariant($"parameters.{one.Name} = \"Uniform({one.From}, {one.To})\"")),
        ]);
        var (sweep, results) = (await bench.SweepAsync(), "");
        var runs = await bench.RepeatAsync(() => new Launch(sweep, "run", spec, "--out", results = bench.NewFolder()).MeasureAsync());

        var indices = new Dictionary<string, double>();
        var rows = (await File.ReadAllLinesAsync(Path.Combine(results, "sensitivity.csv"))).Select(line => line.Split(','));
        foreach (var row in rows.Where(row => row[1] is "peak" or "final_deaths"))
        {
            var parameter = Array.FindIndex(ranges, range => range.Name == row[2]);
            indices[$"{row[1]}_first_{parameter}"] = double.Parse(row[3], CultureInfo.InvariantCulture);
            indices[$"{row[1]}_total_{parameter}"] = double.Parse(row[6], CultureInfo.InvariantCulture);
        }

        return (runs.MiddleBy(run => run.Seconds), indices);
    }

    private static string Compare(string name, Measured peer, Dictionary<string, double> ours, double within)
    {
        var greatest = ours.Max(index => Math.Abs(index.Value - peer.Figure(index.Key)));
        BenchmarkException.ThrowUnless(ours.Count == 4 * OfSeir.Length && greatest <= within, $"{name}'s indices differ by {greatest}.");
        return $"{greatest:0.0000}";
    }
}
