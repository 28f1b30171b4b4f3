using System.Globalization;
using SweepCluster.Cli.Commands;

namespace SweepCluster.Cli.Settings;

/// <summary>The text that a <see cref="Setting"/> was given, and the ways to read it.</summary>
/// <param name="Source">The option or variable that gave the text, for messages.</param>
internal sealed record SettingValue(string Text, string Source)
{
    public int Number(int least, int most) =>
        int.TryParse(Text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Wrong($"a whole number from {least} to {most}");

    /// <summary>A whole number of seconds, or of the unit that follows it: s, m, h or d.</summary>
    public TimeSpan Duration()
    {
        const int Most = 1_000_000;
        var hasUnit = Text is [.., 's' or 'm' or 'h' or 'd'];
        var unit = Text[^1] switch { 'm' => 60L, 'h' => 3_600, 'd' => 86_400, _ => 1 };
        var isNumber = int.TryParse(hasUnit ? Text[..^1] : Text, NumberStyles.None, CultureInfo.InvariantCulture, out var count);
        return isNumber && count > 0 && (count <= Most || unit == 1)
            ? TimeSpan.FromSeconds(count * unit)
            : throw Wrong("a time such as 90s, 10m, 2h or 3d");
    }

    public T OneOf<T>(params (string Word, T Value)[] choices) =>
        choices.Where(choice => choice.Word.Equals(Text, StringComparison.OrdinalIgnoreCase)).ToArray() is [var chosen]
            ? chosen.Value
            : throw Wrong($"{string.Join(", ", choices[..^1].Select(choice => choice.Word))} or {choices[^1].Word}");

    /// <summary>Addresses of HTTP or HTTPS with commas between, each made to end in a slash.</summary>
    public Uri[] Urls() => Array.ConvertAll(Parts(), part =>
        !part.Text.AsSpan().ContainsAny("@?#") && Uri.TryCreate(part.Text.TrimEnd('/') + "/", UriKind.Absolute, out var url)
        && url.Scheme is "http" or "https"
            ? url
            : throw part.Wrong("URLs such as https://example.org/sweep/"));

    /// <summary>The parts between commas.</summary>
    public SettingValue[] Parts() => [.. Text.Split(',', StringSplitOptions.TrimEntries).Select(part => this with { Text = part })];

    public CommandException Wrong(string expected) => CommandException.BadInput(
        Secrets.MayBeIn(Text) ? $"{Source} takes {expected}, not a database or a password." : $"{Source} takes {expected}, not '{Text}'.");
}
