using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

/// <summary>A working directory that holds one spec, by default of <c>Specs/</c>, and its data, as a user's would.</summary>
internal sealed class Trial : IDisposable
{
    private static readonly ConcurrentDictionary<string, Lazy<Task<string[]>>> Undisturbed = new();

    private readonly string name;

    public Trial(string name)
        : this(name, folder => CopyFiles(name, folder))
    {
    }

    /// <param name="write">Writes a spec of this name, and its other files.</param>
    public Trial(string name, Action<TempFolder> write)
    {
        this.name = name;
        write(Folder);
    }

    public TempFolder Folder { get; } = new();

    public string Spec => Folder.Path($"{name}.toml");

    public IReadOnlyList<string> Through { get; set; } = [];

    /// <summary>A path in the default output folder.</summary>
    public string Result(string file = "") => Folder.Path($"{name}.results", file);

    public JsonNode Json(string file) => JsonNode.Parse(File.ReadAllText(Result(file)))!;

    /// <summary>One of the counts of tiles in <c>run.json</c>.</summary>
    public long Tiles(string count) => (long)Json("run.json")["tiles"]![count]!;

    public void Edit(string file, string before, string after)
    {
        var text = File.ReadAllText(Folder.Path(file));
        Assert.Contains(before, text, StringComparison.Ordinal);
        Folder.Write(file, text.Replace(before, after, StringComparison.Ordinal));
    }

    public SweepProcess Start(string options = "", Gate? gate = null) => SweepProcess.Start(
        new SweepStart { Folder = Folder.Root, Through = Through, Environment = new(gate?.Environment ?? []) { ["TERM"] = "xterm" } },
        Arguments(options));

    public async Task<SweepExit> RunAsync(string options = "", int expecting = 0)
    {
        if (Through.Count == 0)
        {
            return (await WarmSweep.RunInAsync(Folder.Root, Arguments(options))).Expect(expecting);
        }

        using var sweep = Start(options);
        return (await sweep.WaitForExitAsync()).Expect(expecting);
    }

    /// <summary>The name and hash of each output that must be the same on every run.</summary>
    public string[] Hashes() =>
    [
        .. from path in Directory.EnumerateFiles(Result(), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
           let name = Path.GetRelativePath(Result(), path)
           where name != "run.json" && !name.StartsWith("progress.db", StringComparison.Ordinal)
           select $"{name} {Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)))}",
    ];

    /// <summary>Asserts that the outputs are those of a run with no options and no mishap, which is made once for all tests.</summary>
    public async Task AssertUsualBytesAsync() =>
        Assert.Equal(await Undisturbed.GetOrAdd(name, name => new(() => RunUndisturbedAsync(name))).Value, Hashes());

    public void Dispose() => Folder.Dispose();

    private static void CopyFiles(string name, TempFolder folder)
    {
        File.Copy(Repository.Path("tests", "SweepCluster.Cli.Tests", "Runs", "Specs", $"{name}.toml"), folder.Path($"{name}.toml"));
        File.Copy(Repository.Path("examples", "data", "uk-deaths.csv"), folder.Path("deaths.csv"));
        File.Copy(Repository.Path("examples", "data", "ecdc-cases.csv"), folder.Path("cases.csv"));
    }

    private static async Task<string[]> RunUndisturbedAsync(string name)
    {
        using var trial = new Trial(name);
        await trial.RunAsync();
        Assert.All(["result.json", "report.html"], file => Assert.NotEmpty(File.ReadAllText(trial.Result(file))));
        return trial.Hashes();
    }

    private string[] Arguments(string options) =>
        [name == "simulate" ? "simulate" : "run", $"{name}.toml", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
}
