using System.Text.Json.Nodes;

// These tests start nodes that watch each other's heartbeats. Side by side on two cores, they would fail each other.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace SweepCluster.Web.Tests.Support;

/// <summary>The API as another program calls it.</summary>
internal static class Requests
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static MultipartFormDataContent Form(string spec, params (string Name, string Text)[] files)
    {
        var form = new MultipartFormDataContent { { new StringContent(spec), "spec", "study.toml" } };
        foreach (var (name, text) in files)
        {
            form.Add(new StringContent(text), "file", name);
        }

        return form;
    }

    /// <summary>Asserts the status of the answer, and returns its JSON.</summary>
    public static async Task<JsonNode> JsonAsync(this Task<HttpResponseMessage> sending, int status = 200)
    {
        using var response = await sending;
        var body = await response.Content.ReadAsStringAsync(Token);
        Assert.True(status == (int)response.StatusCode, $"{response.RequestMessage!.RequestUri} gave {(int)response.StatusCode}: {body}");
        return JsonNode.Parse(body)!;
    }

    public static Task<JsonNode> SubmitAsync(this HttpClient http, HttpContent form, int status = 200, string query = "") =>
        http.PostAsync($"/api/v1/sweeps?{query}", form, Token).JsonAsync(status);

    /// <summary>Submits a spec on the study's counts, waits for it to finish, and returns its id.</summary>
    public static async Task<string> FinishAsync(this HttpClient http, string spec, string query = "")
    {
        var sweep = await http.SubmitAsync(Form(spec, ("cases.csv", Study.Counts)), query: query);
        while (!(bool)sweep["has_ended"]!)
        {
            sweep = await http.GetAsync($"/api/v1/sweeps/{sweep["id"]}/wait", Token).JsonAsync();
        }

        Assert.Equal("finished", (string?)sweep["state"]);
        return (string)sweep["id"]!;
    }
}
