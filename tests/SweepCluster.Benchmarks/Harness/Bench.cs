using System.Runtime.Intrinsics.X86;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Harness;

/// <summary>What benchmarks share: a scratch folder, and programs that are built once.</summary>
internal sealed class Bench(int repeats, string? publishedSweep) : IDisposable
{
    private readonly TempFolder _scratch = new();
    private string? _sweep = publishedSweep;
    private int _folders;

    /// <summary>How many runs a median is of.</summary>
    public int Repeats { get; } = repeats;

    /// <summary>The one kind of epidemic that a study is to run. Null means all.</summary>
    public string? Kind { get; init; }

    /// <summary>The seeds of the epidemics that a study is to run. Null means its own.</summary>
    public Range? Seeds { get; init; }

    /// <summary>A new, empty folder, which is deleted when the command ends.</summary>
    public string NewFolder() => Directory.CreateDirectory(_scratch.Path($"{++_folders}")).FullName;

    /// <summary>The path of <c>sweep</c>, published as a user would.</summary>
    public async Task<string> SweepAsync()
    {
        if (_sweep is null)
        {
            await Console.Error.WriteLineAsync("Publishing sweep...");
            var (project, folder) = (Repository.Path("src", "SweepCluster.Cli"), NewFolder());
            await new Launch("dotnet", "publish", project, "-c", "Release", "-o", folder, "--disable-build-servers").MeasureAsync();
            _sweep = Path.Combine(folder, "sweep");
        }

        return _sweep;
    }

    /// <summary>Compiles <c>Peers/NAME.c</c> for the vectors that .NET may use, with OpenMP, and returns the program's path.</summary>
    public async Task<string> CompileAsync(string name, params string[] moreFlags)
    {
        var program = Path.Combine(NewFolder(), name);
        string[] flags = ["-O3", "-march=native", "-ffp-contract=fast", "-fopenmp", .. moreFlags];
        string[] widest = (Avx512F.IsSupported, X86Base.IsSupported) switch
        {
            (true, _) => ["-mprefer-vector-width=512"],
            (_, true) => ["-mno-avx512f", "-mprefer-vector-width=256"],
            _ => [],
        };
        await new Launch("gcc", [.. flags, .. widest, Peer($"{name}.c"), "-o", program, "-lm"]).MeasureAsync();
        return program;
    }

    /// <summary><c>Peers/NAME.py</c> under the system's Python, which is the one that sees Debian's Numba and Dask.</summary>
    public static Launch Python(string name, params string[] arguments) => new("/usr/bin/python3", [Peer($"{name}.py"), .. arguments]);

    /// <summary>Runs a measurement <see cref="Repeats"/> times.</summary>
    public async Task<List<T>> RepeatAsync<T>(Func<Task<T>> measure)
    {
        var results = new List<T>();
        while (results.Count < Repeats)
        {
            results.Add(await measure());
        }

        return results;
    }

    public void Dispose() => _scratch.Dispose();

    public static string Peer(string file) => Repository.Path("tests", "SweepCluster.Benchmarks", "Peers", file);
}
