using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Authoring;

/// <summary>init, check and models, as real processes outside the checkout.</summary>
public sealed class AuthoringTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Init_writes_the_paper_and_check_shows_what_was_read()
    {
        var init = await Sweep(0, "init", "--out", "try");
        var check = await Sweep(0, "check", "try/paper.toml");

        Assert.Contains($"Next: sweep run {Path.Combine("try", "paper.toml")}", init.Output, StringComparison.Ordinal);
        Assert.Matches(@"pi_a +0 to 0.999 \(1,000 values\)", check.Output);
        Assert.Matches("United Kingdom +2020-01-31 +2020-04-30 +90 +127,875,000 +population = 67810208; lockdown = 52", check.Output);
        Assert.Contains("767,250,000 combinations", check.Output, StringComparison.Ordinal);
        Assert.Equal(["try"], Directory.GetFileSystemEntries(folder.Root).Select(Path.GetFileName));
    }

    [Fact]
    public async Task Init_keeps_a_spec_that_the_user_has_changed()
    {
        var mine = folder.Write("seair.toml", "# mine");

        var exit = await Sweep(2, "init", "seair");

        Assert.Contains("seair.toml: This is already there", exit.Error, StringComparison.Ordinal);
        Assert.Equal("# mine", File.ReadAllText(mine));
    }

    [Theory]
    [InlineData("init", "papr", "Did you mean 'paper'?")]
    [InlineData("models", "sier", "Did you mean 'seir'?")]
    [InlineData("check", "none.toml", "none.toml: There is no such file.")]
    public async Task An_unknown_name_is_bad_input(string command, string name, string message) =>
        Assert.Contains(message, (await Sweep(2, command, name)).Error, StringComparison.Ordinal);

    [Fact]
    public async Task The_lists_say_what_each_model_and_example_is()
    {
        Assert.Matches("a-sir +continuous +SIR with a second class", (await Sweep(0, "models")).Output);
        Assert.Matches("seair +simulate +Ending distancing", (await Sweep(0, "init", "--list")).Output);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public async Task A_printed_model_is_a_model_file_whose_mistakes_are_shown_with_line_and_column()
    {
        var model = (await Sweep(0, "models", "seir")).Output;
        folder.Write("spec.toml", "model = \"mine.toml\"\nsimulate.until = 1\ngrid.r0 = [2, 3]");
        folder.Write("mine.toml", model);
        Assert.Matches("baseline +2", (await Sweep(0, "check", "spec.toml")).Output);

        folder.Write("mine.toml", model.Replace("\"beta_t * I * S\"", "\"betat * I * S\"", StringComparison.Ordinal));
        var exit = await Sweep(2, "check", "spec.toml");

        var line = Array.FindIndex(model.Split('\n'), text => text.StartsWith("force = ", StringComparison.Ordinal)) + 1;
        Assert.StartsWith($"error: mine.toml:{line}:10: The name 'betat' is unknown.", exit.Error, StringComparison.Ordinal);
        Assert.Empty(exit.Output);
    }

    private async Task<SweepExit> Sweep(int code, params string[] arguments) =>
        (await WarmSweep.RunInAsync(folder.Root, arguments)).Expect(code);
}
