using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Gives a meaning to a comparison of an index with a group, another index or a number.</summary>
/// <param name="groups">The group at which each index stands.</param>
internal sealed class IndexComparison(Formula written, ArrayNames names, Dictionary<string, string> groups)
{
    /// <summary>The two sides, with a group or an index replaced by its place, from 1.</summary>
    /// <param name="left">The side that is an index.</param>
    public (Subformula Left, Subformula Right) Resolve(Operation comparison, Subformula left, Subformula right)
    {
        (Subformula, Subformula) Places(int mine, int other) =>
            (left with { Value = mine + 1, Fault = null }, right with { Value = other + 1, Fault = null });

        var index = left.Index!;
        var group = groups[index.Index];
        if (right.Index is { } second)
        {
            var common = index.Groups.Count >= second.Groups.Count ? index : second;
            var (mine, other) = (common.PlaceOf(group), common.PlaceOf(groups[second.Index]));
            return mine >= 0 && other >= 0 ? Places(mine, other) : throw written.Fault(
                right.Word!, $"{index.Index} and {second.Index} run over different groups, so they cannot be compared.");
        }

        if (right.Word is { } word)
        {
            return PlaceOfGroup(word, right.IsQuoted, index) is { } place ? Places(index.PlaceOf(group), place) : (left, right);
        }

        if (right is { IsOfIndices: false, Value: { } number })
        {
            CheckNumber(comparison, left.Word!, index, number);
        }

        return (left, right);
    }

    /// <summary>Null if the word names a value, and not a group.</summary>
    private int? PlaceOfGroup(Term.Name word, bool isQuoted, ArrayDimension index)
    {
        var place = index.Find(word.Text);
        var isValue = !isQuoted && (names.IsScalar(word.Text) || (word.Text == Model.Weekday && place < 0));
        return (IsGroup: place >= 0, isValue) switch
        {
            (true, false) => place,
            (false, true) => null,
            (true, true) =>
                throw written.Fault(word, $"{word.Text} names both a group and a value. Write the group in quotes: '{word.Text}'."),
            (false, false) => throw written.Fault(word, $"'{word.Text}' is not a group of {index.Index}, whose groups are {index}."),
        };
    }

    // A group such as 0-4 reads as a subtraction, and the comparison would then never hold.
    private void CheckNumber(Operation comparison, Term.Name word, ArrayDimension index, double number)
    {
        var isEquality = comparison is Operation.Equal or Operation.NotEqual;
        if (number < 0 || (isEquality && (number < 1 || number > index.Groups.Count)))
        {
            var hint = index.IsCounted ? "" : $" A group is written in quotes, as in {index.Index} == '{index.Groups[0]}'.";
            throw written.Fault(word, $"{index.Index} counts from 1 to {index.Groups.Count}, and is compared with {number}.{hint}");
        }
    }
}
