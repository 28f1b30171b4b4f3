namespace SweepCluster.Web.Tests.Support;

/// <summary>A fit with no grid: two made-up towns with two series at numbered times.</summary>
internal static class Towns
{
    private const string Model = """
        time = "continuous"
        unit = "weeks"

        [parameters]
        start = { above = 0 }
        rate = { above = 0 }

        [states]
        ill = { initial = "start", change = "-rate * ill" }
        well = { initial = 0, change = "rate * ill" }
        """;

    private const string Spec = """
        model = "model.toml"

        [data]
        file = "counts.csv"
        time_column = "week"
        counts = "current"

        [[series]]
        output = "ill"
        count_column = "ill"
        loss = "normal"
        sd = 5

        [[series]]
        output = "well"
        count_column = "well"
        loss = "normal"
        sd = 5

        [estimate]
        start = { from = 10, to = 1000, log = true }
        rate = { from = 0.01, to = 2, shared = SHARED }

        [[region]]
        name = "North"

        [[region]]
        name = "South"

        """;

    /// <param name="more">Further sections of the spec.</param>
    /// <param name="isShared">Whether the towns have one rate.</param>
    public static MultipartFormDataContent Form(string more, bool isShared) => Requests.Form(
        Spec.Replace("SHARED", isShared ? "true" : "false", StringComparison.Ordinal) + more,
        ("model.toml", Model),
        ("counts.csv", $"region,week,ill,well\n{Rows("North", 200)}{Rows("South", 400)}"));

    private static string Rows(string town, int start)
    {
        var random = new Random(start);
        return string.Concat(Enumerable.Range(1, 16).Select(half =>
        {
            var ill = (int)(start * Math.Exp(-0.3 * half / 2));
            return FormattableString.Invariant($"{town},{half / 2.0},{ill + random.Next(-8, 9)},{start - ill + random.Next(-8, 9)}\n");
        }));
    }
}
