using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Examples;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>The first page, when it is empty and when it is long.</summary>
public sealed class ListTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string FocusedSweep = "document.activeElement.matches('a.name') ? document.activeElement.closest('tr').dataset.key : ''";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_empty_page_runs_an_example_with_one_click_and_its_commands_work_as_printed(bool isSecured)
    {
        Repository.RequireLongTests();
        await using var node = isSecured ? new SecuredWebNode() : new WebNode();
        await node.InitializeAsync();
        using var folder = new TempFolder();
        await using var tab = await chromium.OpenAsync($"{node.Url}/");
        if (node is SecuredWebNode secured)
        {
            folder.Write(Path.Combine(Directory.CreateDirectory(folder.Path("certs")).Name, "token"), secured.Secret);
            File.Copy(secured.Certificates.Authority, folder.Path("certs", "ca.crt"));
            await tab.SeeAsync("#sign-in");
            await tab.Page.Keyboard.TypeAsync($"{secured.Secret}\n");
        }

        await tab.SeeAsync("#examples button");
        await tab.LookAsync("welcome");
        Assert.Equal(Example.All.Select(example => example.Name), await tab.TextsAsync("#examples strong"));
        var commands = await tab.TextsAsync("#commands code");
        await tab.ClickAsync("#examples [data-name=a-sir]");
        await tab.SeeAsync("#sweep-head", "^a-sir(?s).*Finished");

        foreach (var words in commands.Select(command => command.Split(' ')))
        {
            Assert.Equal("sweep", words[0]);
            (await WarmSweep.RunInAsync(folder.Root, words[1..])).Expect(0);
        }

        Assert.Single(Directory.GetFiles(folder.Root, "report.html", SearchOption.AllDirectories));
        Assert.Equal(["a-sir", "boarding-school"], (await node.Node.Service.ListAsync(Token)).Select(sweep => sweep.Name));
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_long_list_of_one_name_keeps_the_readers_place_and_focus()
    {
        Repository.RequireLongTests();
        await using var node = new WebNode();
        await node.InitializeAsync();
        var ids = await PausedSweepsAsync(node, count: 28);
        await using var tab = await chromium.OpenAsync($"{node.Url}/");
        Task FocusAsync(string id) => tab.UntilAsync($"the focus on {id}", async () => await tab.AskAsync<string>(FocusedSweep) == id);

        await tab.ClickAsync("#states [data-state=paused]");
        await tab.Page.TypeAsync("#sweep-search", "twin");
        await tab.PressAsync("[data-action=more-sweeps]");
        await FocusAsync(ids[25]);
        await tab.SeeAsync($"[data-key='{ids[25]}'] th", $"^twin {ids[25][..12]}");
        var scroll = await tab.AskAsync<double>("scrollY");
        Assert.True(scroll > 500);

        // The reload takes from the page all that it has not stored.
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeeAsync("#details", ids[25]);
        await tab.Page.ReloadAsync();
        await tab.SeeAsync("#details", ids[25]);
        await tab.Page.EvaluateExpressionAsync("history.back()");
        await FocusAsync(ids[25]);
        Assert.Equal(scroll, await tab.AskAsync<double>("scrollY"));
        Assert.Equal("twin", await tab.AskAsync<string>("document.getElementById('sweep-search').value"));
        await tab.SeeAsync("#states [aria-pressed=true]", "Paused 28");

        await tab.PressAsync($"[data-key='{ids[25]}'] [data-verb=cancel]");
        await tab.PressAsync("#confirm-yes");
        await FocusAsync(ids[26]);
        await tab.PressAsync("#states [data-state='']");
        await tab.PressAsync($"[data-key='{ids[0]}'] [data-verb=cancel]");
        await tab.PressAsync("#confirm-yes");
        await FocusAsync(ids[1]);
        await tab.ClickAsync("#states [data-state=cancelled]");
        await tab.PressAsync($"[data-key='{ids[0]}'] [data-verb=delete]");
        await tab.SeeAsync("#confirm", $@"Delete twin \({ids[0][..12]}\)(?s).*by ada");
        await tab.LookAsync("twins");
        await tab.PressAsync("#confirm-yes");
        await FocusAsync(ids[25]);

        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeeAsync("#details", ids[25]);
        await tab.Page.SetOfflineModeAsync(true);
        await tab.Page.EvaluateExpressionAsync("history.back()");
        await tab.SeeAsync("#lost", "What you see is from");
        await tab.PressAsync("#sweeps a.name");
        await tab.SeeAsync("#unloaded");
        await tab.Page.SetOfflineModeAsync(false);
        await tab.PressAsync("#sweep-head [data-verb=delete]");
        await tab.PressAsync("#confirm-yes");
        await tab.SeeAsync("#sweeps", "No sweep matches");
        Assert.True(await tab.HasFocusAsync("#overview h1"));
    }

    /// <summary>Their ids, in the order of the list.</summary>
    private static async Task<List<string>> PausedSweepsAsync(WebNode node, int count)
    {
        var ids = new List<string>();
        for (var index = 0; index < count; index++)
        {
            var sweep = Sweep.Create(Samples.Job(regions: 1, steps: 1_000 + index), new() { Prune = false });
            await node.Node.Service.SubmitAsync(new Submission(sweep.JobBytes, sweep.Options) { Name = "twin", Owner = "ada" }, Token);
            await node.Node.Service.PauseAsync(sweep.Id, Token);
            ids.Insert(0, sweep.Id);
        }

        return ids;
    }
}
