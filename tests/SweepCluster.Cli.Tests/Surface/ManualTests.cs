using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using SweepCluster.Cli.Commands;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Surface;

public sealed partial class ManualTests
{
    private static readonly string[] Pages =
    [
        .. Directory.GetFiles(Repository.Root, "*.md"),
        .. Directory.GetFiles(Repository.Path("docs"), "*.md"),
    ];

    [Fact]
    public void Every_sweep_command_in_a_block_of_the_manual_is_one_that_the_tool_accepts()
    {
        var commands = Pages.SelectMany(page =>
            ShellLines(page).Select(line => (Page: Path.GetFileName(page), Match: Invocation().Match(line))))
            .Where(each => each.Match.Success)
            .Select(each => (each.Page, Arguments: each.Match.Groups["arguments"].Value))
            .ToList();

        Assert.Contains(("commands.md", "run try/paper.toml"), commands);
        Assert.All(commands, command =>
            Assert.Null(
                Usage.Mistake(SweepCommand.Create().Parse([.. CommandLineParser.SplitCommandLine(command.Arguments.Replace('\'', '"'))]))));
    }

    [Fact]
    public void Every_command_and_option_is_in_the_manual()
    {
        var (commands, manual) = (File.ReadAllText(Repository.Path("docs", "commands.md")), string.Concat(Pages.Select(File.ReadAllText)));
        var sweep = SweepCommand.Create();

        Assert.All(sweep.Subcommands, command => Assert.Contains($"`sweep {command.Name}", commands, StringComparison.Ordinal));
        var options = sweep.Subcommands.SelectMany(command => command.Options).Select(option => option.Name).Distinct();
        Assert.All(options, option => Assert.True(Regex.IsMatch(manual, $@"{option}(?![\w-])"), $"No page names {option}."));
    }

    [Fact]
    public void Every_file_that_the_manual_links_to_or_runs_exists()
    {
        var linked = Pages.SelectMany(page =>
            Link().Matches(File.ReadAllText(page)).Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups["path"].Value)));
        var run = Pages.SelectMany(ShellLines).SelectMany(line => CheckoutPath().Matches(line)).Select(path => Repository.Path(path.Value));

        Assert.Contains(Repository.Path("src/SweepCluster.Cli"), run);
        Assert.All(linked.Concat(run).Distinct(), path => Assert.True(Path.Exists(path), $"{path} does not exist."));
    }

    private static IEnumerable<string> ShellLines(string page) => ShellBlock().Matches(File.ReadAllText(page).ReplaceLineEndings("\n"))
        .SelectMany(block => block.Groups["lines"].Value.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n'));

    [GeneratedRegex(@"^ *```(sh|bash|console)\n(?<lines>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    /// <summary>The arguments end at a comment, a pipe, a redirection or another command.</summary>
    [GeneratedRegex(@"^ *(\$ )?(\w+=\S+ )*(sweep|dotnet run --project src/SweepCluster\.Cli .*?--) (?<arguments>.*?)( +([#|>&;]|2>).*)?$")]
    private static partial Regex Invocation();

    [GeneratedRegex(@"\]\((?!\w+:)(?<path>[^)#]+)(#[^)]*)?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?<= )(src|tests|examples|deploy)/[\w./-]*\w")]
    private static partial Regex CheckoutPath();
}
