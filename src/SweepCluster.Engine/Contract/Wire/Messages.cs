using Google.Protobuf;

namespace SweepCluster.Engine.Wire;

internal static class Messages
{
    /// <summary>Sets an optional field if there is a value.</summary>
    public static T With<T>(this T message, string? value, Action<T, string> set)
        where T : IMessage
    {
        if (value is not null)
        {
            set(message, value);
        }

        return message;
    }

    /// <inheritdoc cref="With{T}(T, string?, Action{T, string})"/>
    public static T With<T, TValue>(this T message, TValue? value, Action<T, TValue> set)
        where T : IMessage
        where TValue : struct
    {
        if (value is { } number)
        {
            set(message, number);
        }

        return message;
    }

    /// <exception cref="InvalidDataException">The bytes are no such message.</exception>
    public static T Read<T>(this MessageParser<T> parser, ReadOnlyMemory<byte> bytes)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(bytes.Span);
        }
        catch (InvalidProtocolBufferException fault)
        {
            throw new InvalidDataException("The bytes are damaged.", fault);
        }
    }

    /// <exception cref="InvalidDataException">It does not hold.</exception>
    public static void Expect([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
