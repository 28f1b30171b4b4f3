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

    /// <summary>The output folder of <c>sweep run</c> on this machine.</summary>
    public Task<string> LocalAsync(string spec) => local.TryGetValue(spec, out var run) ? run : local[spec] = RunAsync(spec);

    public void Dispose()
    {
        postgres?.Dispose();
        folder.Dispose();
    }

    private static async Task<string> RunAsync(string spec)
    {
        var output = Path.ChangeExtension(spec, "local");
        (await Sweep("run", spec, "--out", output)).Expect(0);
        return output;
    }
}
