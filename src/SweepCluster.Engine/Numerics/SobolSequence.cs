using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>
/// Sobol's sequence with the direction numbers of Joe and Kuo (2008), under Owen's nested scrambling. Each point is uniform on the unit
/// cube, and the first 2^m of them have one in each of 2^m equal parts of every side. It has 512 dimensions.
/// </summary>
/// <param name="scrambling">Sequences from different streams are independent.</param>
internal sealed class SobolSequence(RandomStream scrambling)
{
    /// <summary>How near a coordinate can come to 0 or 1.</summary>
    public const double Margin = 0.5 / (1L << Bits);

    private const int Bits = 32;

    /// <summary>An odd number that sets neighbouring inputs of a hash far apart.</summary>
    private const ulong Stride = 0xD1B54A32D192ED03;

    /// <summary>By dimension, what each bit of a point's number adds to its coordinate, modulo 2.</summary>
    private static readonly Lazy<uint[][]> Directions = new(ReadDirections);

    /// <summary>A coordinate before scrambling, in units of 2^-32.</summary>
    public static uint Plain(uint point, int dimension)
    {
        var directions = Directions.Value[dimension];
        var digits = 0u;
        for (var bits = point; bits != 0; bits &= bits - 1)
        {
            digits ^= directions[BitOperations.TrailingZeroCount(bits)];
        }

        return digits;
    }

    /// <summary>Each binary digit is flipped or not, by a hash of all the digits before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Coordinate(uint point, int dimension)
    {
        var key = scrambling.Branch(dimension).Next();
        var digits = Plain(point, dimension);
        var flips = 0ul;
        for (var place = Bits; place > 0; place--)
        {
            // The leading 1 tells beginnings of different lengths apart.
            var before = (digits | (1ul << Bits)) >> place;
            flips = (flips << 1) | (RandomStream.Mix(key + before * Stride) >> 63);
        }

        return (2 * (digits ^ flips) + 1) * Margin;
    }

    private static uint[][] ReadDirections()
    {
        using var file = new StreamReader(typeof(SobolSequence).Assembly.GetManifestResourceStream("sobol-directions.txt")!);
        var rows = file.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Where(line => line[0] != '#')
            .Select(line => Array.ConvertAll(line.Split(' '), number => uint.Parse(number, CultureInfo.InvariantCulture)));
        uint[] first = [.. Enumerable.Range(1, Bits).Select(digit => 1u << (Bits - digit))];
        return [first, .. rows.Select(row => Extend(polynomial: row[0], initial: row[1..]))];
    }

    /// <summary>Sobol's recurrence, whose coefficients are those of a primitive polynomial modulo 2.</summary>
    private static uint[] Extend(uint polynomial, uint[] initial)
    {
        var degree = initial.Length;
        var directions = new uint[Bits];
        for (var i = 0; i < Bits; i++)
        {
            directions[i] = i < degree ? initial[i] << (Bits - 1 - i) : directions[i - degree] >> degree;
            for (var back = 1; back <= degree && i >= degree; back++)
            {
                directions[i] ^= ((polynomial >> (degree - back)) & 1) * directions[i - back];
            }
        }

        return directions;
    }
}
