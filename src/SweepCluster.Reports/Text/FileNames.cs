using System.Globalization;
using System.Text;

namespace SweepCluster.Reports.Text;

/// <summary>Makes names that are safe on every file system and in a link, and that differ even where case does not count.</summary>
internal sealed class FileNames
{
    private const int Longest = 48;
    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüý";
    private const string Unaccented = "aaaaaaceeeeiiiinoooooouuuuyaaaaaaceeeeiiiinoooooouuuuy";

    private readonly HashSet<string> taken = [];

    /// <summary>Lower-case ASCII letters, digits and underscores, with a hyphen for each run of anything else.</summary>
    public static string Slug(string text, string ifEmpty)
    {
        var slug = new StringBuilder();
        foreach (var c in text.Select(c => Accented.IndexOf(c) is >= 0 and var at ? Unaccented[at] : c))
        {
            if (char.IsAsciiLetterOrDigit(c) || c == '_')
            {
                slug.Append(char.ToLowerInvariant(c));
            }
            else if (slug.Length > 0 && slug[^1] != '-')
            {
                slug.Append('-');
            }
        }

        return slug.Length == 0 ? ifEmpty : slug.ToString(0, Math.Min(slug.Length, Longest)).TrimEnd('-');
    }

    /// <summary>The name itself the first time, then with -2, -3 and so on.</summary>
    public string Unique(string name)
    {
        var unique = name;
        for (var copy = 2; !taken.Add(unique); copy++)
        {
            unique = string.Create(CultureInfo.InvariantCulture, $"{name}-{copy}");
        }

        return unique;
    }
}
