using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>A folder with two regions' counts, in which tests write specs and models.</summary>
internal sealed class SpecFolder : IDisposable
{
    /// <summary>Marks, in a file's text, the character that an error should point at.</summary>
    public const char Here = '»';

    public const string Fit = """
        model = "sir-unrecorded"

        [data]
        file = "cases.csv"

        [[region]]
        name = "North"
        population = 100000
        lockdown = 2020-03-04

        [grid]
        r0 = [2, 3]
        pi_a = 0.5

        """;

    public const string Simulate = """
        model = "seir"

        [simulate]
        until = 1

        """;

    private readonly TempFolder folder = new();

    public SpecFolder()
    {
        static IEnumerable<string> Rows(string region, int first) =>
            new[] { 2, 3, 1, 6, 9, 7, 15, 14, 22, 19 }.Select((count, day) => $"{region},2020-03-{first + day:00},{count}\n");

        Write("cases.csv", $"region,date,cases\n{string.Concat(Rows("North", 1).Concat(Rows("South", 3)))}");
    }

    /// <summary>The text with one part replaced, which must be there.</summary>
    public static string Edit(string text, string part, string replacement)
    {
        Assert.Contains(part, text, StringComparison.Ordinal);
        return text.Replace(part, replacement, StringComparison.Ordinal);
    }

    public string Path(string name) => folder.Path(name);

    public string Write(string name, string text) => folder.Write(name, text.Replace($"{Here}", "", StringComparison.Ordinal));

    public Job Load(string spec) => SpecFile.Load(Write("spec.toml", spec)).Job;

    public void Refuses(string marked, string cause) => AssertAt("spec.toml", marked, cause, () => Load(marked));

    public void AssertAt(string name, string marked, string cause, Action load)
    {
        var before = marked[..marked.IndexOf(Here, StringComparison.Ordinal)];
        var place = new SourcePlace(Path(name), before.Count('\n') + 1, before.Length - before.LastIndexOf('\n'));

        var error = Assert.Throws<InputException>(load);

        Assert.True(
            error.Place == place && error.Cause.Contains(cause, StringComparison.Ordinal),
            $"Expected '{cause}' at {place.Line}:{place.Column}, but got: {error.Message}");
    }

    public void Dispose() => folder.Dispose();
}
