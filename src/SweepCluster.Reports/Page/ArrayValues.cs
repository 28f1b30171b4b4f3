using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Page;

/// <summary>Keeps the many elements of an array from flooding the page.</summary>
internal static class ArrayValues
{
    private const int MostInLine = 6;
    private const int MostRows = 40;
    private const int MostColumns = 20;

    /// <summary>Describes each item, but only counts the elements of an array that has many among them.</summary>
    /// <param name="value">In words. It is given with the count where all those elements have the same.</param>
    public static IEnumerable<Markup> Briefly<T>(
        this IEnumerable<T> items, Func<T, string> name, Func<T, Markup> describe, Func<T, Markup> value) =>
        items.ByArray(name).SelectMany(array => array.Count() <= MostInLine
            ? array.Select(describe)
            : [Markup.Of($"{Words.Counted(array.Count(), "element")} of {Markup.Code(array.Key)}{Each(array.Select(value))}")]);

    public static bool IsFixedElement(Setting setting) => !setting.IsAxis && SmallMultiples.IsElement(setting.Parameter);

    /// <summary>A table for each array that the job gives values. The last of several indices runs across.</summary>
    public static Markup Tables(Job job)
    {
        var arrays = job.Grid.Where(IsFixedElement).ByArray(setting => setting.Parameter).ToList();
        var shapes = arrays.Count == 0 ? null : ModelArray.OfParameters(job.Model);
        return Markup.Join(
            arrays.Select(array => Table(shapes![array.Key], array.ToDictionary(one => one.Parameter, one => one.Values[0]))),
            "\n");
    }

    private static Markup Each(IEnumerable<Markup> values) =>
        values.DistinctBy(value => value.Source).ToList() is [var only] ? Markup.Of($" (each {only})") : Markup.Empty;

    private static Markup Table(ModelArray array, Dictionary<string, double> values)
    {
        var columns = array.Dimensions.Count == 1 ? ["Value"] : array.Dimensions[^1].Groups;
        var rows = array.Elements.Chunk(columns.Count).ToList();
        if (rows.Count > MostRows || columns.Count > MostColumns)
        {
            return Html.Note(Markup.Of(
                $"{Markup.Code(array.ToString())} has {Words.Counted(values.Count, "value")}, from "
                + $"{Words.Number(values.Values.Min())} to {Words.Number(values.Values.Max())}."));
        }

        Markup[] Row(string[] elements) =>
        [
            Markup.Text(string.Join(", ", ElementName.Parse(elements[0])!.Subscripts.Take(Math.Max(1, array.Dimensions.Count - 1)))),
            .. elements.Select(element => Markup.Text(values.TryGetValue(element, out var value) ? Words.Number(value) : Words.Missing)),
        ];

        return Html.Table("numbers", [array.ToString(), .. columns], rows.Select(Row));
    }
}
