namespace SweepCluster.Operations.Tests.Failures;

/// <summary>A PostgreSQL server, and specs with what a local run makes of them.</summary>
public sealed class FailureFixture : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, Task<string>> local = [];
    private PostgresServer? postgres;

    /// <summary>Started by the first test, which can be skipped where a fixture cannot.</summary>
    public PostgresServer Postgres => postgres ??= new();

    public string Spec => field ??= Specs.Write(folder, r0Step: 0.02m);

    public string JointSpec => field ??= Towns.Write(folder);

    public string PooledSpec => field ??= Towns.WritePooled(folder);

    /// <summary>Consett's measles, with few particles and starts.</summary>
    public string RandomSpec => field ??= WriteRandomSpec();

    /// <summary>Seven earlier origins of a random model, with two or three towns at each.</summary>
    public string BacktestSpec => field ??= RevisedCounts.Write(folder, "random", lastWeek: 14, 6, 7, 8, 9, 10, 11, 12, 13);

    /// <summary>The output folder of <c>sweep run</c> on this machine.</summary>
    /// <param name="options">They count only the first time that a spec is asked for.</param>
    public Task<string> LocalAsync(string spec, params string[] options) =>
        local.TryGetValue(spec, out var run) ? run : local[spec] = RunAsync(spec, options);

    public void Dispose()
    {
        postgres?.Dispose();
        folder.Dispose();
    }

    private static async Task<string> RunAsync(string spec, string[] options)
    {
        var output = Path.ChangeExtension(spec, "local");
        (await Sweep(["run", spec, "--out", output, .. options])).Expect(0);
        return output;
    }

    private string WriteRandomSpec()
    {
        var (source, copy) = (Repository.SharedPath("random", "consett-fit"), Directory.CreateDirectory(folder.Path("consett")).FullName);
        Array.ForEach(["model.toml", "counts.csv"], name => File.Copy(Path.Combine(source, name), Path.Combine(copy, name)));
        var spec = File.ReadAllText(Path.Combine(source, "spec.toml"))
            .Replace("[random]", "[optimiser]\nstarts = 4\n\n[random]\nparticles = 100", StringComparison.Ordinal);
        return folder.Write("consett/spec.toml", spec);
    }
}
