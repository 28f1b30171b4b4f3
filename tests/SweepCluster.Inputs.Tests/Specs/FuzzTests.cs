using System.Text.RegularExpressions;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Whatever a file holds, reading it gives a job or an error that names a place in a file. Nothing else is thrown.</summary>
public sealed partial class FuzzTests : IDisposable
{
    private static readonly string[] Values =
    [
        "0", "-0.0", "-1", "1", "0.5", "1e308", "-1e308", "5e-324", "1e999", "nan", "-inf", "9223372036854775807", "99999999999999999999",
        "2147483647",
        "-2147483648",
        "0x10",
        "true",
        "\"\"",
        "\" \"",
        "\"t\"",
        "\"1 / 0\"",
        "\"\\u0000\"",
        "\"\\ud800\"",
        "'''\n'''",
        "\"é😀\"",
        "[]", "[[]]", "[1, 1e308]", "[1, \"a\"]", "[{}]", "{}", "{ a = 1 }", "0001-01-01", "9999-12-31", "2020-02-30", "2020-03-10",
        "12:00:00",
        "2020-03-10T00:00:00Z",
        "{ from = -1e308, to = 1e308, count = 3 }",
        "{ from = 5e-324, to = 1e308, count = 3, log = true }",
        "{ from = 0001-01-01, to = 9999-12-31, count = 3 }", "{ from = -1e308, to = 1e308 }", "{ from = 1, to = 1, count = 3 }",
    ];

    private readonly TempFolder folder = new();

    public static TheoryData<string> Examples => [.. Example.All.Select(example => example.Name)];

    public static TheoryData<string> Models => [.. BuiltInModels.Names];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void A_damaged_spec_is_read_or_refused(string name)
    {
        var path = Example.Find(name)!.WriteTo(folder.Root)[0];

        Damage(File.ReadAllText(path), 300, text => SpecFile.Load(folder.Write("damaged.toml", text)));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_damaged_model_is_read_or_refused(string name) =>
        Damage(BuiltInModels.Text(name), 500, text => ModelFile.Parse("damaged.toml", text));

    [Fact]
    public void Random_bytes_are_refused()
    {
        var (random, path) = (new Random(1), folder.Path("noise.toml"));
        for (var round = 0; round < 500; round++)
        {
            var alphabet = round % 2 == 0 ? [.. Enumerable.Range(0, 256).Select(code => (byte)code)] : "[]{}=,.\"'\\\n #a1-:e"u8.ToArray();
            File.WriteAllBytes(path, random.GetItems(alphabet, random.Next(200)));

            Assert.Equal(path, Assert.Throws<InputException>(() => SpecFile.Load(path)).Place.File);
        }
    }

    private static void Damage(string original, int rounds, Action<string> read)
    {
        var (random, refused) = (new Random(original.Length), 0);
        for (var round = 0; round < rounds; round++)
        {
            var text = Enumerable.Range(0, random.Next(1, 3)).Aggregate(original, (damaged, _) => Mutate(damaged, random));

            var error = Record.Exception(() => read(text));

            Assert.True(error is null or InputException, $"{error}\n{text}");
            refused += error is null ? 0 : 1;
        }

        // If every file were refused, or none, the damage would be reaching only one of the readers' layers.
        Assert.InRange(refused, rounds / 10, rounds - (rounds / 50));
    }

    private static string Mutate(string text, Random random)
    {
        T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
        string Swap(Regex pattern, Func<string> replacement) => pattern.Matches(text) is { Count: > 0 } all && Pick(all) is var match
            ? text.Remove(match.Index, match.Length).Insert(match.Index, replacement())
            : text;

        return random.Next(8) switch
        {
            0 => Swap(Line(), () => ""),
            1 => Swap(Line(), () => Pick(Line().Matches(text)).Value),
            2 => Swap(Word(), () => Pick(Word().Matches(text)).Value),
            3 => text.Remove(random.Next(text.Length), 1),
            4 => text.Insert(random.Next(text.Length), $"{Pick([.. "[]{}()=,.\"'\\\n#*^-0e\0"])}"),
            _ => Swap(Value(), () => Pick(Values)),
        };
    }

    [GeneratedRegex(@".+\n")]
    private static partial Regex Line();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    [GeneratedRegex("""(?<== )("[^"]*"|[\w.-]+|\[.*\])|\{.*\}""")]
    private static partial Regex Value();
}
