using System.Security.Cryptography;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Examples;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>Which files the dialog sends, and what it says came of them.</summary>
public sealed class DialogTests(Chromium chromium, WebNode node) : IClassFixture<Chromium>, IClassFixture<WebNode>, IDisposable
{
    private const string Data = "li[data-slot='data/cases.csv']";

    /// <summary>Holds back each submission until the page calls <c>letGo()</c>.</summary>
    private const string HoldSubmissions = """
        {
          const send = fetch;
          fetch = async (url, options) => {
            if (url.startsWith('api/v1/sweeps?')) await new Promise(resolve => window.letGo = resolve);
            return send(url, options);
          };
        }
        """;

    private static readonly string NewCounts = $"{Study.Counts}\n";

    private readonly Study study = new();
    private readonly TempFolder elsewhere = new();

    [Fact]
    public async Task A_file_dropped_after_a_folder_takes_the_place_of_the_one_in_it()
    {
        await using var tab = await OpenAsync();
        study.Write("study.toml", Study.Spec(r0To: 2.3m));
        var newer = elsewhere.Write("cases.csv", NewCounts);

        await tab.DropAsync(study.Root);
        await tab.SeeAsync($"{Data} .given", @"/data/cases\.csv");
        await tab.DropAsync(newer);
        await tab.SeeAsync($"{Data} .given", @"^cases\.csv(?s).*In place of the earlier \S+/data/cases\.csv");
        await tab.LookAsync("replaced");

        Assert.Equal(Hash(newer), (await SubmitAsync(tab)).Inputs[1].Sha256);
    }

    [Fact]
    public async Task A_folder_that_comes_after_a_single_file_does_not_overrule_it_unasked()
    {
        await using var tab = await OpenAsync();
        study.Write("study.toml", Study.Spec(r0To: 2.4m));
        var newer = elsewhere.Write("cases.csv", NewCounts);

        await tab.DropAsync(newer);
        await tab.ChooseAsync("#choose-folder", study.Root);
        await tab.SeeAsync(Data, "Several files could be meant");
        await tab.LookAsync("doubt");
        await tab.PressAsync("#send");
        await tab.UntilAsync("the focus on the question", () => tab.HasFocusAsync($"{Data} select"));
        await tab.Page.Keyboard.PressAsync("End");

        Assert.Equal(Hash(newer), (await SubmitAsync(tab)).Inputs[1].Sha256);
    }

    [Fact]
    public async Task A_namesake_in_another_place_or_in_the_same_drop_is_only_offered()
    {
        await using var tab = await OpenAsync();
        study.Write("study.toml", Study.Spec());
        await tab.DropAsync(study.Root, elsewhere.Write("cases.csv", NewCounts));
        await tab.SeeAsync(Data, "Several files could be meant");

        await tab.ClickAsync("#start-over");
        study.Write("study.toml", Study.Spec(file: "cases.csv"));
        await tab.DropAsync(study.Root);

        await tab.SeeAsync("li[data-slot='cases.csv']", "may not be the file");
        await tab.SeeAsync("#send[aria-disabled=true]");
    }

    [Fact]
    public async Task A_newer_file_under_another_name_must_be_used_or_left_out()
    {
        await using var tab = await OpenAsync();
        study.Write("study.toml", Study.Spec(r0To: 2.5m));
        var newer = elsewhere.Write("cases (1).csv", NewCounts);

        await tab.DropAsync(study.Root);
        await tab.DropAsync(elsewhere.Write("notes.txt", "a"));
        await tab.PressAsync("[data-action=leave-out]");
        await tab.SeeAsync("#next-step", "Ready");
        await tab.DropAsync(newer);
        await tab.SeeAsync("#strays", @"does not name cases \(1\)\.csv");
        await tab.SeeAsync("#send[aria-disabled=true]");
        await tab.LookAsync("stray");
        await tab.PressAsync("[data-action=use-stray]");

        Assert.Equal(new("data/cases.csv", Hash(newer)), (await SubmitAsync(tab)).Inputs[1]);
    }

    [Fact]
    public async Task Files_that_were_changed_after_their_folder_was_dropped_are_asked_for_once()
    {
        await using var tab = await OpenAsync();
        var spec = study.Write("study.toml", Study.Spec(r0To: 2.6m).Replace("pi_a =", "pi_b =", StringComparison.Ordinal));

        await tab.DropAsync(study.Root);
        await tab.PressAsync("#send[aria-disabled=false]");
        await tab.SeeAsync("#submit-fault", @"study\.toml, line 21");
        Edit(spec, Study.Spec(r0To: 2.6m));
        Edit(study.Data, NewCounts);
        await tab.DropAsync(spec);
        await tab.SeeAsync(Data, "has changed since it was chosen");
        await tab.LookAsync("stale");
        await tab.ChooseAsync($"{Data} button", study.Data);

        Assert.Equal([Hash(spec), Hash(study.Data)], (await SubmitAsync(tab)).Inputs.Select(input => input.Sha256));
    }

    [Fact]
    public async Task One_file_is_never_taken_for_two_of_the_same_name_and_paths_may_lead_out_of_the_folder()
    {
        await using var tab = await OpenAsync();
        var spec = study.Write("two.toml", $"{Study.Spec(r0To: 2.7m, file: "../a/t.csv")}\n[regions]\npopulations = 'b/t.csv'\n");
        var counts = elsewhere.Write("t.csv", Study.Counts);
        var populations = study.Write("t.csv", "country,population\nFrance,65273512\nUnited Kingdom,67810208\n");

        await tab.DropAsync(spec, counts);
        await tab.SeeAsync("#chosen", "(?s)may not be the file.*may not be the file");
        await tab.ChooseAsync("li[data-slot='../a/t.csv'] button", counts);
        await tab.ChooseAsync("li[data-slot='b/t.csv'] button", populations);

        Assert.Equal([Hash(spec), Hash(counts), Hash(populations)], (await SubmitAsync(tab)).Inputs.Select(input => input.Sha256));
    }

    [Fact]
    public async Task A_folder_of_specs_asks_which_and_a_closed_dialog_forgets_its_files_and_its_name()
    {
        await using var tab = await OpenAsync();
        Example.Find("ebola")!.WriteTo(elsewhere.Root);
        Example.Find("paper")!.WriteTo(elsewhere.Root);
        await tab.PressAsync("#open-submit");
        await tab.LookAsync("dialog");

        await tab.ChooseAsync("#choose-folder", elsewhere.Root);
        await tab.SeeAsync("#next-step", "Choose the spec");
        await tab.Page.TypeAsync("#chosen select", $"{Path.GetFileName(elsewhere.Root)}/e");
        await tab.SeeAsync("li[data-slot='models/ebola.toml'] .given", @"/models/ebola\.toml");
        await tab.LookAsync("folder");
        await tab.DropAsync(study.Data);
        await tab.Page.TypeAsync("[name=name]", "left behind");
        await tab.Page.TypeAsync("[name=priority]", "3");
        await tab.Page.Keyboard.PressAsync("Escape");
        await tab.DropAsync(study.Write("next.toml", Study.Spec(r0To: 2.8m)));
        await tab.SeeAsync(Data, "No file yet");
        await tab.DropAsync(study.Data);

        var sweep = await SubmitAsync(tab);
        Assert.Equal(("next", 0), (sweep.Name, sweep.Priority));
    }

    [Fact]
    public async Task A_sweep_that_exists_keeps_its_name_and_owner_and_is_said_to_stay_paused()
    {
        await using var tab = await OpenAsync();
        var spec = Study.Spec(step: 0.0002m);
        var id = (string)(await node.Http.SubmitAsync(Form(spec, ("cases.csv", Study.Counts)), query: "name=hers&owner=ada"))["id"]!;
        await node.Node.Service.PauseAsync(id, Token);

        await tab.DropAsync(study.Write("copy.toml", spec), study.Data);
        await tab.Page.TypeAsync("[name=name]", "his");
        await tab.Page.TypeAsync("[name=owner]", "bob");
        var found = await SubmitAsync(tab);

        await tab.SeeAsync("#notices", "already here.*stays paused(?s).*hers.*by ada.*keeps its name");
        await tab.LookAsync("known");
        Assert.Equal((id, "hers", "ada", SweepState.Paused), (found.Id, found.Name, found.Owner, found.State));
        Assert.DoesNotContain("Submitted", await tab.VisibleAsync("#toast") ?? "");
        await tab.PressAsync("#notices button");
        await tab.SeeAsync("#sweep-head", "^his(?s).*by bob.*Paused");
    }

    [Fact]
    public async Task A_refusal_that_comes_after_the_dialog_was_closed_stays_on_the_page_and_leads_back_to_it()
    {
        await using var tab = await OpenAsync();
        await tab.Page.EvaluateExpressionAsync(HoldSubmissions);
        await tab.DropAsync(study.Write("slip.toml", Study.Spec().Replace("pi_a =", "pi_b =", StringComparison.Ordinal)), study.Data);
        await tab.Page.TypeAsync("[name=name]", "mine");
        await tab.PressAsync("#send[aria-disabled=false]");
        await tab.UntilAsync("the sending", () => tab.AskAsync<bool>("'letGo' in window"));

        await tab.Page.Keyboard.PressAsync("Escape");
        await tab.PressAsync("#open-submit");
        await tab.Page.EvaluateExpressionAsync("letGo()");
        await tab.SeeAsync("#notices", @"slip\.toml was not submitted.*pi_b");
        Assert.Equal("", await tab.VisibleAsync("#submit-fault"));
        await tab.Page.Keyboard.PressAsync("Escape");
        await tab.LookAsync("late-refusal");
        await tab.PressAsync("#notices button");

        await tab.SeeAsync(".excerpt mark", "^pi_b$");
        Assert.Equal("mine", await tab.AskAsync<string>("document.querySelector('[name=name]').value"));
    }

    public void Dispose()
    {
        study.Dispose();
        elsewhere.Dispose();
    }

    private static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));

    /// <summary>A browser knows a changed file by its time, which a quick test may not move far enough.</summary>
    private static void Edit(string path, string text)
    {
        File.WriteAllText(path, text);
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddMinutes(1));
    }

    private async Task<Tab> OpenAsync()
    {
        Repository.RequireLongTests();
        var tab = await chromium.OpenAsync($"{node.Url}/");
        await tab.SeeAsync("#overview");
        return tab;
    }

    private async Task<SweepStatus> SubmitAsync(Tab tab)
    {
        await tab.PressAsync("#send[aria-disabled=false]");
        await tab.SeeAsync("#details");
        return await node.Node.Service.StatusAsync(new Uri(tab.Page.Url).Fragment.Split('/', '?')[2], Token);
    }
}
