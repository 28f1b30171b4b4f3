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
        var exit = (await WarmSweep.RunAsync(arguments.Split(' '))).Expect(2);

        Assert.StartsWith($"error: {message}", exit.Error, StringComparison.Ordinal);
        Assert.Contains("--help", exit.Error, StringComparison.Ordinal);
        Assert.Empty(exit.Output);
    }

    [Theory]
    [InlineData("", "simulate <SPEC>")]
    [InlineData("run --help", "--threads <N>")]
    public async Task Help_goes_to_standard_output(string arguments, string entry)
    {
        var exit = (await SweepProcess.RunAsync(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries))).Expect(0);

        Assert.Contains(entry, exit.Output, StringComparison.Ordinal);
        Assert.Empty(exit.Error);
    }
}
