using Xunit;

namespace SweepCluster.Testing;

/// <summary>Holds workers after some tiles of a phase, so that a test can step in there however fast or busy the machine is.</summary>
public sealed class Gate : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>The file that the workers read.</summary>
    public string File => folder.Path("gate");

    /// <summary>What makes a process heed this gate.</summary>
    public Dictionary<string, string> Environment => new() { ["SWEEP_TEST_GATE"] = File };

    /// <summary>Lets each worker compute so many tiles of the phase, counting those that it has computed behind this gate.</summary>
    public void ShutAfter(string phase, long tiles)
    {
        var next = folder.Write("next", $"{phase} {tiles}");
        Assert.True(SpinWait.SpinUntil(() => TryMove(next), TimeSpan.FromMinutes(1)), "The gate's file could not be replaced.");
    }

    public void Open() => System.IO.File.Delete(File);

    public void Dispose() => folder.Dispose();

    /// <summary>Windows does not replace a file while a worker is reading it.</summary>
    private bool TryMove(string next)
    {
        try
        {
            System.IO.File.Move(next, File, overwrite: true);
            return true;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
