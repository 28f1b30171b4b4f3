using System.Text.RegularExpressions;
using SweepCluster.Engine.Models;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>Which index of a contact matrix a heading speaks of. The first is who was asked, and the second is whom they met.</summary>
internal static partial class ContactRole
{
    /// <returns>The index's place, or null if the heading does not say. In a corner such as "from\to", the first word counts.</returns>
    public static int? Of(string heading, IReadOnlyList<ArrayDimension> dimensions)
    {
        if (dimensions.Select(dimension => dimension.Index).ToList().IndexOf(heading) is >= 0 and var named)
        {
            return named;
        }

        return dimensions.Count != 2 || Title().IsMatch(heading)
            ? null
            : Word().Matches(heading).Select(word => OfWord(word.Value.ToLowerInvariant())).FirstOrDefault(role => role is not null);
    }

    // The matrices of Prem and others have the columns age_contactor and age_cotactee, in just that spelling.
    private static int? OfWord(string word) => word switch
    {
        "participant" or "participants" or "part" or "respondent" or "ego" or "individual" or "contactor" or "from" or "row" => 0,
        "contact" or "contacted" or "cont" or "cnt" or "alter" or "contactee" or "cotactee" or "to" or "column" or "col" => 1,
        _ => null,
    };

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")]
    private static partial Regex Word();

    [GeneratedRegex("contact.?(?:matri|rate)", RegexOptions.IgnoreCase)]
    private static partial Regex Title();
}
