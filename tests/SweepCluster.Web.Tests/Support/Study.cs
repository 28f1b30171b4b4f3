namespace SweepCluster.Web.Tests.Support;

/// <summary>A user's folder, with the paper's counts in <c>data/cases.csv</c>.</summary>
internal sealed class Study : IDisposable
{
    private readonly TempFolder folder = new();

    public Study()
    {
        Directory.CreateDirectory(folder.Path("data"));
        File.WriteAllText(Data, Counts);
    }

    public static string Counts { get; } = File.ReadAllText(Repository.Path("examples", "data", "ecdc-cases.csv"));

    public string Root => folder.Root;

    public string Data => folder.Path("data", "cases.csv");

    /// <summary>Two countries on a grid of the paper's kind. Another end of <c>r0</c> gives another sweep of the same size.</summary>
    public static string Spec(decimal r0To = 3.9m, string file = "data/cases.csv", decimal step = 0.1m) => $$"""
        model = "sir-unrecorded"

        [data]
        file = '{{file}}'
        end = 2020-04-30

        [[region]]
        name = "United Kingdom"
        population = 67810208
        lockdown = 2020-03-23

        [[region]]
        name = "France"
        population = 65273512
        lockdown = 2020-03-16

        [grid]
        half_life = 4
        r0 = { from = 2.2, to = {{r0To}}, step = {{step}} }
        beta_drop = { from = 0, to = 0.6, step = {{step / 2}} }
        pi_a = { from = 0, to = 0.9, step = {{step}} }

        [report]
        figures = 1

        """;

    public string Path(params string[] parts) => folder.Path(parts);

    public string Write(string name, string text) => folder.Write(name, text);

    /// <summary>Runs a spec of this folder on this machine, and returns the folder of its results.</summary>
    public async Task<string> RunAsync(string spec)
    {
        (await WarmSweep.RunInAsync(Root, "run", spec, "--out", "local")).Expect(0);
        return Path("local");
    }

    public void Dispose() => folder.Dispose();
}
