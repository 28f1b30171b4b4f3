namespace SweepCluster.Operations.Tests.Failures;

/// <summary>A PostgreSQL server, and a spec with what a local run makes of it.</summary>
public sealed class FailureFixture : IDisposable
{
    private readonly TempFolder _folder = new();
    private PostgresServer? _postgres;
    private Task<string>? _local;

    public FailureFixture() => Spec = Specs.Write(_folder, r0Step: 0.01m);

    /// <summary>Started by the first test, which can be skipped where a fixture cannot.</summary>
    public PostgresServer Postgres => _postgres ??= new();

    public string Spec { get; }

    /// <summary>The output folder of <c>sweep run</c> on this machine.</summary>
    public Task<string> LocalAsync() => _local ??= RunAsync();

    public void Dispose()
    {
        _postgres?.Dispose();
        _folder.Dispose();
    }

    private async Task<string> RunAsync()
    {
        (await Sweep("run", Spec, "--out", _folder.Path("local"))).Expect(0);
        return _folder.Path("local");
    }
}
