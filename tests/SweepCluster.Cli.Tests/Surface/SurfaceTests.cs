using System.CommandLine;
using System.Reflection;
using PublicApiGenerator;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Surface;

/// <summary>What is released must keep working, so every change to it has to show in a diff of the files beside this one.</summary>
public sealed class SurfaceTests
{
    [Theory]
    [InlineData("Engine")]
    [InlineData("Inputs")]
    [InlineData("Cluster")]
    [InlineData("Reports")]
    public void The_public_types_are_as_recorded(string project) => AssertRecorded(
        project,
        Assembly.Load($"SweepCluster.{project}")
            .GeneratePublicApi(new() { IncludeAssemblyAttributes = false, TreatRecordsAsClasses = false }));

    [Fact]
    public void The_commands_and_their_options_are_as_recorded() =>
        AssertRecorded("CommandLine", string.Join('\n', SweepCommand.Create().Subcommands.SelectMany(Describe)));

    private static IEnumerable<string> Describe(Command command) =>
    [
        string.Join(
            ' ',
            ["sweep", command.Name, .. command.Arguments.Select(each =>
                each.Arity.MinimumNumberOfValues == 0 ? $"[{each.Name}]" : each.Name)]),
        .. from option in command.Options
           let value = option.ValueType == typeof(bool) ? "" : $" {option.HelpName ?? "VALUE"}"
           orderby option.Name
           select $"    {string.Join(", ", option.Aliases.Prepend(option.Name))}{value}{(option.Required ? " (required)" : "")}",
    ];

    private static void AssertRecorded(string name, string surface)
    {
        var path = Repository.Path("tests", "SweepCluster.Cli.Tests", "Surface", $"{name}.txt");
        var lines = surface.ReplaceLineEndings("\n").TrimEnd().Split('\n');
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
        {
            File.WriteAllText(path, string.Concat(lines.Select(line => $"{line}\n")));
        }

        var recorded = File.ReadAllLines(path);
        Assert.True(
            recorded.SequenceEqual(lines),
            $"{name}.txt is out of date. To record an addition, run the test with UPDATE_SNAPSHOTS=1.\n" +
            string.Join(
                '\n', [.. recorded.Except(lines).Select(line => $"- {line}"), .. lines.Except(recorded).Select(line => $"+ {line}")]));
    }
}
