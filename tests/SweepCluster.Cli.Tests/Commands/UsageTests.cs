using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Commands;

public sealed class UsageTests
{
    [Theory]
    [InlineData("rnu paper.toml", "sweep has no command 'rnu'. Did you mean 'run'?")]
    [InlineData("run paper.toml --thread 2", "sweep run has no option '--thread'. Did you mean '--threads'?")]
    [InlineData("run --thread 2 paper.toml", "sweep run has no option '--thread'. Did you mean '--threads'?")]
    [InlineData("run --no-prun", "sweep run has no option '--no-prun'. Did you mean '--no-prune'?")]
    [InlineData("run a.toml b.toml", "sweep run has no place for 'b.toml'.")]
    [InlineData("run", "sweep run needs SPEC.")]
    [InlineData("run paper.toml --out", "--out needs a value.")]
    [InlineData("run paper.toml --threads 0", "--threads takes a whole number from 1 to 1024, not '0'.")]
    [InlineData("run paper.toml --threads 1.5", "--threads takes a whole number from 1 to 1024, not '1.5'.")]
    [InlineData("simulate paper.toml --simd 100", "--simd takes 512, 256, 128 or scalar, not '100'.")]
    [InlineData("run paper.toml --out --no-prune", "--out needs a value.")]
    [InlineData("iint paper --out try", "sweep has no command 'iint'.")]
    public async Task A_mistake_in_the_arguments_exits_2_and_says_what_it_is(string arguments, string message)
    {
        var exit = (await SweepProcess.RunAsync(arguments.Split(' '))).Expect(2);

        Assert.StartsWith($"error: {message}", exit.Error, StringComparison.Ordinal);
        Assert.Contains("--help", exit.Error, StringComparison.Ordinal);
        Assert.Empty(exit.Output);
    }

    [Fact]
    public async Task The_manual_names_every_command_and_option_that_help_does()
    {
        var manual = await File.ReadAllTextAsync(Repository.Path("docs", "commands.md"), TestContext.Current.CancellationToken);
        var help = (await SweepProcess.RunAsync("--help")).Expect(0).Output;
        var commands = FirstWords(help[help.IndexOf("Commands:", StringComparison.Ordinal)..]);
        var options = FirstWords((await SweepProcess.RunAsync("run", "--help")).Expect(0).Output).Where(word => word.StartsWith('-'));

        Assert.Contains("simulate", commands);
        Assert.All(commands, command => Assert.Contains($"`sweep {command}", manual, StringComparison.Ordinal));
        Assert.Contains("--threads", options);
        Assert.All(options.Except(["-?"]), option => Assert.Contains($"`{option}", manual, StringComparison.Ordinal));

        static List<string> FirstWords(string text) =>
            [.. text.Split('\n').Where(line => line is [' ', ' ', not ' ', ..]).Select(line => line[2..].Split(' ', ',')[0])];
    }
}
