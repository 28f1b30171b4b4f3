namespace SweepCluster.Operations.Tests.Failures;

/// <summary>A PostgreSQL server, and a spec with what a local run makes of it.</summary>
public sealed class FailureFixture : IDisposable
{
    private readonly TempFolder folder = new();
    private PostgresServer? postgres;
    private Task<string>? local;

    public FailureFixture() => Spec = Specs.Write(folder, r0Step: 0.01m);

    /// <summary>Started by the first test, which can be skipped where a fixture cannot.</summary>
    public PostgresServer Postgres => postgres ??= new();

    public string Spec { get; }

    /// <summary>The output folder of <c>sweep run</c> on this machine.</summary>
    public Task<string> LocalAsync() => local ??= RunAsync();

    public void Dispose()
    {
        postgres?.Dispose();
        folder.Dispose();
    }

    private async Task<string> RunAsync()
    {
        (await Sweep("run", Spec, "--out", folder.Path("local"))).Expect(0);
        return folder.Path("local");
    }
}
