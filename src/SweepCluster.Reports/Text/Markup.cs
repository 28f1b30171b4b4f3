using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SweepCluster.Reports.Text;

/// <summary>HTML or SVG that is safe to write. In <c>Markup.Of($"&lt;b&gt;{name}&lt;/b&gt;")</c> every string is escaped.</summary>
internal sealed class Markup
{
    private Markup(string source) => Source = source;

    public static Markup Empty { get; } = new("");

    public string Source { get; }

    /// <summary>The words without their tags, for a terminal.</summary>
    public string PlainText
    {
        get
        {
            // Every < of the text itself is escaped, so each one that is left opens a tag.
            var text = new StringBuilder();
            foreach (var part in Source.Split('<'))
            {
                text.Append(part.AsSpan(part.IndexOf('>', StringComparison.Ordinal) + 1));
            }

            return text.Replace("&lt;", "<").Replace("&gt;", ">").Replace("&quot;", "\"").Replace("&amp;", "&")
                .Replace('\u00A0', ' ').Replace('−', '-').ToString();
        }
    }

    public static Markup Of(Builder builder) => new(builder.ToString());

    public static Markup Text(string text) => new(Escape(Visible.Text(text)));

    /// <summary>Words for a page as a terminal shows them.</summary>
    public static string Plain(string text) => Text(text).PlainText;

    public static Markup Code(string name) => Of($"<code>{name}</code>");

    /// <summary>For source that holds no text of a user's, or has escaped it.</summary>
    public static Markup Trusted(string source) => new(source);

    public static Markup Join(IEnumerable<Markup> parts, string separator = "") =>
        new(string.Join(separator, parts.Select(part => part.Source).Where(source => source.Length > 0)));

    /// <summary>Such as <c>a, b and c</c>.</summary>
    public static Markup Names(IEnumerable<string> names) => new(Words.List([.. names.Select(name => Code(name).Source)]));

    /// <summary>The same, with a count in place of the last names of a long list.</summary>
    public static Markup Names(IReadOnlyList<string> names, int most) => List([.. names.Select(Code)], most);

    /// <summary>Such as "a, b and c", with a count in place of the last items of a long list.</summary>
    public static Markup List(IReadOnlyList<Markup> items, int most) => items.Count <= most
        ? new(Words.List([.. items.Select(item => item.Source)]))
        : Of($"{Join(items.Take(most - 1), ", ")} and {items.Count - most + 1} more");

    public static string Escape(string text) => text.AsSpan().ContainsAny("&<>\"")
        ? new StringBuilder(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;").ToString()
        : text;

    /// <summary>Takes no double, so that no number reaches a page in the machine's own format.</summary>
    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder source = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string literal) => source.Append(literal);

        public void AppendFormatted(string text) => source.Append(Escape(Visible.Text(text)));

        public void AppendFormatted(Markup markup) => source.Append(markup.Source);

        public void AppendFormatted(IEnumerable<Markup> parts) => source.Append(Join(parts).Source);

        public void AppendFormatted(long count) => source.Append(count.ToString("N0", CultureInfo.InvariantCulture));

        public override string ToString() => source.ToString();
    }
}
