using System.Text.Json.Nodes;

namespace SweepCluster.Web.Tests.Files;

/// <summary>What the API and the commands say of a sweep that was submitted before.</summary>
public sealed class ResubmissionTests(WebNode live) : IClassFixture<WebNode>
{
    [Fact]
    public async Task The_answer_says_what_a_known_sweep_had_and_keep_label_leaves_that_alone()
    {
        var spec = Study.Spec(r0To: 2.3m);
        var first = await SubmitAsync(spec, "name=first&priority=2&keep_label=true");
        await live.Http.FinishAsync(spec);

        var kept = await SubmitAsync(spec, "name=second&owner=bob&priority=5&keep_label=true");
        var taken = await SubmitAsync(spec, "name=third&owner=eve");
        var later = await live.Http.GetAsync($"/api/v1/sweeps/{first["id"]}", Token).JsonAsync();

        Assert.All([first, kept, kept["previous"]!, taken["previous"]!], sweep => Assert.Equal(("first", null, 2), LabelOf(sweep)));
        Assert.All([taken, later], sweep => Assert.Equal(("third", "eve", 2), LabelOf(sweep)));
        Assert.All([first, later], sweep => Assert.False(sweep.AsObject().ContainsKey("previous")));
        Assert.Equal("finished", (string?)taken["previous"]!["state"]);

        static (string?, string?, int) LabelOf(JsonNode sweep) =>
            ((string?)sweep["name"], (string?)sweep["owner"], (int)sweep["priority"]!);
    }

    [Fact]
    public async Task Sweep_submit_says_that_a_sweep_was_there_what_became_of_it_and_what_it_renamed()
    {
        using var study = new Study();
        string[] submit = ["submit", study.Write("endless.toml", Study.Spec(step: 0.0002m)), "--no-prune", "--cluster", live.Url];
        var first = (await WarmSweep.RunAsync([.. submit, "--owner", "ada"])).Expect(0);
        var id = first.Output.Trim();

        await live.Node.Service.PauseAsync(id, Token);
        var paused = (await WarmSweep.RunAsync([.. submit, "--name", "mine", "--owner", "bob"])).Expect(0);
        await live.Node.Service.CancelAsync(id, Token);
        var cancelled = (await WarmSweep.RunAsync(submit)).Expect(0);
        await live.Node.Service.CancelAsync(id, Token);

        Assert.DoesNotContain("already", first.Error);
        Assert.Contains("already on the cluster as 'endless', owned by 'ada'. It stays paused.", paused.Error);
        Assert.Contains("name was changed from 'endless' to 'mine'", paused.Error);
        Assert.Contains("owner was changed from 'ada' to 'bob'", paused.Error);
        Assert.Contains("as 'mine', owned by 'bob'. It had been cancelled, and goes on from", cancelled.Error);
        Assert.DoesNotContain("changed", cancelled.Error);
        Assert.Equal(first.Output, paused.Output);
    }

    [Fact]
    public async Task A_fetched_run_json_has_the_times_of_the_sweep_and_not_those_of_the_fetching()
    {
        using var study = new Study();
        var id = await live.Http.FinishAsync(Study.Spec(r0To: 2.4m));
        var seenFinished = DateTimeOffset.UtcNow;

        var downloaded = (await live.Http.GetAsync($"/api/v1/sweeps/{id}/files/run.json", Token).JsonAsync())["times"]!;
        (await WarmSweep.RunAsync("results", id, "--out", study.Path("out"), "--cluster", live.Url)).Expect(0);

        var (started, finished) = ((DateTimeOffset)downloaded["started"]!, (DateTimeOffset)downloaded["finished"]!);
        Assert.Equal((await live.Node.Service.StatusAsync(id, Token)).Submitted, started);
        Assert.InRange(finished, started.AddMilliseconds(1), seenFinished);
        Assert.Equal((finished - started).TotalSeconds, (double)downloaded["seconds"]!, precision: 3);
        Assert.Equal(downloaded.ToJsonString(), JsonNode.Parse(File.ReadAllText(study.Path("out", "run.json")))!["times"]!.ToJsonString());
    }

    private Task<JsonNode> SubmitAsync(string spec, string query) =>
        live.Http.SubmitAsync(Form(spec, ("cases.csv", Study.Counts)), query: query);
}
