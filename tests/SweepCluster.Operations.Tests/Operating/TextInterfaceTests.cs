using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Operating;

/// <summary>What the pbm palette calls, against a live node.</summary>
public sealed class TextInterfaceTests(NodeInProcess live) : IClassFixture<NodeInProcess>
{
    private readonly TextInterface text = new(live.Node);

    [Fact]
    public async Task Every_command_of_the_table_is_served()
    {
        var id = (await live.SubmitAsync()).Id;
        (string Command, string[] Ids, string Answer)[] script =
        [
            ("status", [], $"{id[..12]} +sample +2 +running"),
            ("nodes", [], $"{live.Node.Address} +coordinator +up"),
            ("pause", [id[..8]], "is paused"),
            ("status", [id[..8]], $"(?s)sweep +{id}.*state +paused"),
            ("resume", [id], "is running"),
            ("cancel", [id], "is cancelled"),
            ("delete", [id[..8]], "is deleted"),
        ];

        foreach (var (command, ids, expected) in script)
        {
            var answer = await text.RunAsync(command, ids, Token);
            Assert.False(answer.IsError, answer.Text);
            Assert.Matches(expected, answer.Text);
        }

        Assert.Empty(OperatorCommands.All.Select(row => row.Name).Except(script.Select(step => step.Command)));
    }

    [Theory]
    [InlineData("ffffffff", "status", "ffffffff")]
    [InlineData("ffffffff", "pause", "ffffffff")]
    [InlineData("ffffffff", "resume", "ffffffff")]
    [InlineData("ffffffff", "cancel", "ffffffff")]
    [InlineData("ffffffff", "delete", "ffffffff")]
    [InlineData("pause needs the id", "pause")]
    [InlineData("nodes takes no id", "nodes", "abc")]
    [InlineData("one id at a time", "cancel", "abc", "def")]
    [InlineData("Did you mean 'status'", "stauts")]
    [InlineData("'\\u001b[2J'", "\e[2J")]
    public async Task A_mistake_is_an_error_that_names_it(string expected, string command, params string[] ids)
    {
        var answer = await text.RunAsync(command, ids, Token);

        Assert.True(answer.IsError);
        Assert.Contains(expected, answer.Text);
    }

    [Fact]
    public async Task The_switches_of_a_command_line_give_its_id_and_options()
    {
        var ours = await live.Node.Service.SubmitAsync(new Submission(live.NewJob(), new()) { Owner = "ada" }, Token);
        var other = await live.SubmitAsync();

        var listed = await text.RunSwitchesAsync("status", [("--owner", "Ada"), ("--state", "running,paused")], Token);

        Assert.Contains(ours.Id[..12], listed.Text);
        Assert.DoesNotContain(other.Id[..12], listed.Text);
        Assert.Contains("is paused", (await text.RunSwitchesAsync("pause", [("-i", ours.Id)], Token)).Text);
        Assert.Contains("Did you mean 'owner'", (await text.RunSwitchesAsync("status", [("--ower", "ada")], Token)).Text);
        Assert.Contains("not both", (await text.RunSwitchesAsync("status", [("--id", ours.Id), ("--owner", "ada")], Token)).Text);
    }

    [Fact]
    public async Task A_prefix_that_two_sweeps_share_steers_neither()
    {
        var ids = new List<string>();
        while (ids.CountBy(id => id[0]).All(digit => digit.Value == 1))
        {
            ids.Add((await live.SubmitAsync()).Id);
        }

        var answer = await text.RunAsync("cancel", [ids[^1][..1]], Token);

        Assert.True(answer.IsError);
        Assert.All(await live.Node.Service.ListAsync(Token), sweep => Assert.False(ids.Contains(sweep.Id) && sweep.HasEnded));
    }

    [Fact]
    public async Task A_worker_says_whom_to_ask()
    {
        await using var worker = new SweepNode(new() { Roles = NodeRoles.Worker, Seeds = [live.Node.Address] });

        Assert.Equal(
            new("This node is only a worker. Ask a node with the coordinator role.", IsError: true),
            await new TextInterface(worker).RunAsync("status", [], Token));
    }
}
