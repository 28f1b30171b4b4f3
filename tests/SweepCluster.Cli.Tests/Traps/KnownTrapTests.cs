using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Traps;

/// <summary>Small inputs on which solvers go wrong, each with an independent answer, run through the tool as a user would.</summary>
public sealed class KnownTrapTests
{
    [Theory]
    [InlineData("blank-run")]
    [InlineData("deep-trough")]
    [InlineData("jump-from-zero")]
    [InlineData("large-dispersion")]
    [InlineData("matrix-intervals")]
    [InlineData("matrix-long")]
    [InlineData("matrix-unlabelled")]
    [InlineData("negative-state")]
    [InlineData("one-element-fixed")]
    [InlineData("pair-at-bound")]
    [InlineData("petab-and-or")]
    [InlineData("sbml-nested-apply")]
    [InlineData("sbml-same-time-events")]
    [InlineData("sbml-unused-package")]
    [InlineData("scenario-too-late")]
    [InlineData("scenario-values")]
    [InlineData("smooth-pulse")]
    [InlineData("steep-switch")]
    [InlineData("tiny-state")]
    [InlineData("weekly-dose")]
    [InlineData("zero-mean")]
    public async Task The_right_value_is_given_or_the_fault_is_named(string trap)
    {
        var source = Repository.SharedPath("traps", trap);
        var expected = JsonNode.Parse(File.ReadAllText(Path.Combine(source, "expected.json")))!;
        using var results = new TempFolder();
        using var imported = new TempFolder();
        var command = (string)expected["command"]!;
        if (command == "import")
        {
            var import = await WarmSweep.RunAsync(command, Path.Combine(source, "problem.yaml"), "--nominal", "--out", imported.Root);
            Assert.True(import.Code == 0, import.Error);
            (command, source) = ("run", imported.Root);
        }

        var exit = await WarmSweep.RunAsync(command, Path.Combine(source, "spec.toml"), "--out", results.Root);

        Assert.Equal(expected["fails"] is not null, exit.Code != 0);
        bool Says(string key) => expected[key] is { } pattern && Regex.IsMatch(exit.Output + exit.Error, (string)pattern!);
        Assert.Equal(expected["must_say"] is not null, Says("must_say"));
        Assert.False(Says("must_not_say"), exit.Output);
        if (expected["value"] is { } value && !Says("or_says"))
        {
            Assert.Equal((double)value, Read(results.Path((string)expected["file"]!), expected), (double)expected["within"]!);
        }
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("check")]
    public async Task A_matrix_that_names_no_groups_is_read_with_a_warning(string command)
    {
        var spec = Repository.SharedPath("traps", "matrix-unlabelled", "spec.toml");
        using var results = new TempFolder();

        var exit = await WarmSweep.RunAsync(command == "check" ? [command, spec] : [command, spec, "--out", results.Root]);

        Assert.Contains("warning: contacts.csv: The table names no groups", exit.Error, StringComparison.Ordinal);
    }

    private static double Read(string path, JsonNode expected)
    {
        var column = (string)expected["column"]!;
        if (Path.GetExtension(path) == ".json")
        {
            return (double)JsonNode.Parse(File.ReadAllText(path))![column]!;
        }

        var lines = File.ReadLines(path).Select(line => line.Split(',')).ToList();
        var rows = lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary());
        var row = rows.First(cells => expected["row"]?.AsObject().All(key => cells[key.Key] == $"{key.Value}") ?? true);
        return double.Parse(row[column], CultureInfo.InvariantCulture);
    }
}
