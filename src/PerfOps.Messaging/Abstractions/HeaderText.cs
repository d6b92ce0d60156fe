using System.Collections;
using System.Globalization;
using System.Text;

namespace PerfOps.Messaging.Abstractions;

/// <summary>Shows the value of a header of any type as text.</summary>
internal static class HeaderText
{
    public static string Of(object? value) =>
        value switch
        {
            string text => text,
            byte[] bytes => Encoding.UTF8.GetString(bytes),
            IDictionary table =>
                $"{{{string.Join(", ", table.Keys.Cast<object>().Select(key => $"{key}={Of(table[key])}"))}}}",
            IList list => $"[{string.Join(", ", list.Cast<object?>().Select(Of))}]",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>Bytes as a string where that loses nothing, so that another protocol gets text.</summary>
    public static object? Decoded(object? value) =>
        value is byte[] bytes && System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : value;

    /// <summary>For a protocol whose headers are bytes.</summary>
    public static byte[]? ToBytes(object? value) =>
        value is null ? null : value as byte[] ?? Encoding.UTF8.GetBytes(Of(value));
}
